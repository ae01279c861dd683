PYTHON ?= python3
BIN := .venv/bin
EXTRAS := emulator,test
UF2_NEEDED = $(if $(UF2),,$(error give UF2=FILE: the RPI_PICO image v1.27 from micropython.org))
MIP_FLAG = $(if $(MIP_INDEX),--mip-index="$(MIP_INDEX)")
BENCHMARK = $(BIN)/python -m host_tests.benchmarks $(ONLY) $(if $(RECORD),--record)

.PHONY: help setup demo panel test test-long test-board lint manual benchmark flash emulate benchmark-pico prove evidence circuits

help:  ## this tour
	@echo "axlecount: an axle-counter evaluator. Not certified; never run on a real board."
	@echo
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-15s %s\n", $$1, $$2 }' Makefile

setup: .venv/.installed  ## install into .venv; the other targets do this when needed

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$(EXTRAS)]'
	@touch $@

.venv/.linters: .venv/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[ci]'
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --upgrade \
		--target .venv/stubs 'micropython-rp2-stubs==1.29.*'
	@touch $@

.venv/.circuits: .venv/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[circuits]'
	@touch $@

demo: setup  ## a train, a fault and a reset go through the real firmware
	@$(BIN)/axlecount demo

panel: setup  ## a rehearsal in your browser, with trains to send and things to break: [SITE=FILE]
	@$(BIN)/axlecount office --demo $(if $(SITE),"$(SITE)")

test: setup  ## the tests; those that need Chromium, mbpoll, sigrok-cli, SKiDL or UF2 skip without
	$(BIN)/pytest -q --numprocesses 3 --dist worksteal -m "not long"

test-long: setup  ## the tests that take half a minute or more each
	$(BIN)/pytest -q --numprocesses auto -m long

test-board: setup  ## the firmware's unit tests on a spare Pico: PORT=/dev/ttyACM0 [ONLY=test_link]
	$(if $(PORT),,$(error give PORT=/dev/ttyACM0))
	$(BIN)/python -m host_tests.rigging.on_pico --port "$(PORT)" --only "$(ONLY)" $(MIP_FLAG)

lint: .venv/.linters  ## ruff, the layers of imports, and mypy on the host's and the board's code
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports .ci/layers.ini --no-cache --no-logo
	$(BIN)/mypy
	$(BIN)/mypy --config-file .ci/mypy-micropython.ini

manual: setup  ## write the manual's tables of codes, registers and figures anew
	$(BIN)/python -m host_tests.manual

benchmark: setup  ## the speed of the bench, of `check` and of the office (minutes): [ONLY=bench] [RECORD=1]
	$(BENCHMARK)

prove: setup  ## prove the section layer, and search the wheel layer to the end (minutes)
	$(BIN)/python -m host_tests.evidence sections wheels

evidence: setup  ## faults, search, soak and mutants under an independent judge (long; or PARTS=timed)
	$(BIN)/python -m host_tests.evidence $(PARTS)

circuits: .venv/.circuits  ## the reference board's netlists, and its proof in ngspice (minutes)
	@$(BIN)/python -m circuits $(if $(DOCS),--docs "$(DOCS)")

flash: setup  ## put one channel on a Pico: SITE=FILE CHANNEL=A PORT=/dev/ttyACM0 [KEY=FILE] [EVALUATOR=E1]
	$(if $(and $(SITE),$(CHANNEL),$(PORT)),,$(error give SITE=FILE CHANNEL=A PORT=/dev/ttyACM0))
	$(BIN)/axlecount flash --site "$(SITE)" --channel "$(CHANNEL)" --port "$(PORT)" $(if $(KEY),--key "$(KEY)") \
		$(if $(EVALUATOR),--evaluator "$(EVALUATOR)")

emulate: setup  ## the tests on two emulated Picos: UF2=FILE (minutes)
	$(UF2_NEEDED)
	$(BIN)/pytest -v --numprocesses auto --dist loadgroup host_tests/emulated --uf2="$(UF2)" $(MIP_FLAG)

benchmark-pico: setup  ## cycle time, reaction and heap on the emulated chips: UF2=FILE (minutes)
	$(UF2_NEEDED)
	$(BENCHMARK) --uf2 "$(UF2)"
