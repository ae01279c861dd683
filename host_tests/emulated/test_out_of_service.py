"""Boards that must stay occupied: damaged, mismatched, or in test mode."""

from dataclasses import replace

import pytest
from rp2040py.gpio_pin import GPIOPinState

from axlecount.boards.pico import package, pins
from axlecount.emulator.chip import Chip
from axlecount.emulator.pair import EvaluatorCabinet, Pair
from axlecount.firmware.tables import registers
from axlecount.image.build import pico_files
from axlecount.model.messages import READ_HOLDING, WRITE_ONE, frame
from axlecount.track.lead_in import after_reset
from host_tests.emulated.display import Display, levels_of
from host_tests.sites import KEY, PLAIN, contacts, logged

SECTION = "lib/firmware/evaluator/sections/section.mpy"


@pytest.mark.parametrize(
    ("change", "shown", "kept"),
    [
        ({SECTION: None}, "|F31 missing file|section.mpy", f"F31 missing file: {SECTION}"),
        ({SECTION: b"M"}, "|F31 damaged file|section.mpy", f"F31 damaged file: {SECTION}"),
        ({"lib/section.py": b""}, "|F31 stray file  |section.py", "F31 stray file: lib/section.py"),
        ({"lib/boards/pico/start.mpy": None}, "", "F31 the program does not load: ImportError"),
    ],
)
def test_a_board_with_wrong_files_says_why_and_disturbs_nothing(image, change, shown, kept):
    files = {
        path: data for path, data in (pico_files(PLAIN, "A") | change).items() if data is not None
    }
    cabinet = EvaluatorCabinet(Chip(image, files), 2)
    display, office_line = Display(cabinet.chip), levels_of(cabinet.chip, pins.OFFICE_TX)
    cabinet.chip.run_until(1.8e9)
    assert shown in display.text()
    assert cabinet.chip.files()[package.REFUSAL].decode().startswith(kept)
    assert cabinet.edges == []
    assert office_line[-1][1] == GPIOPinState.HIGH and office_line[-1][0] < 0.1e9


def test_with_stuck_random_bits_and_no_count_of_starts_it_refuses(image):
    cabinet = EvaluatorCabinet(Chip(image, pico_files(PLAIN, "A"), seed=None), 2)
    cabinet.chip.run_until(1.8e9)
    assert cabinet.chip.files()[package.REFUSAL] == b"F31 random stuck: starts.json\n"


def test_with_stuck_random_bits_each_start_has_its_own_boot_id_and_challenge(image):
    """The two chips are alike in all but the count, as one chip is at two starts."""
    counts = ({package.START_COUNT: package.start_count("flashed", n)} for n in (7, 8))
    stale = {package.REFUSAL: b"F31 an earlier start\n"}
    files = [pico_files(PLAIN, "A", KEY) | count | stale for count in counts]
    pair = Pair(PLAIN, image, files, stuck_random=True)
    office_line = levels_of(pair.cabinets[0].chip, pins.OFFICE_TX)
    faults = logged(pair.run((), 200_000), "fault")
    assert "wrong_peer" in [each["fault"] for each in faults], "both boards have one letter"
    assert GPIOPinState.LOW not in [level for _, level in office_line]
    first, second = pair.read_registers((1, 1), registers.BOOT, 2)
    assert first and second and first != second
    list(pair.run((), pair.office_write(frame(0, WRITE_ONE, registers.DRAW, 1)) + 50_000))
    challenge = (registers.CHALLENGE, registers.CHALLENGE_SIZE, READ_HOLDING)
    first, second = pair.read_registers((1, 1), *challenge)
    assert any(first) and any(second) and first != second
    kept = pair.cabinets[0].chip.files()
    assert package.read_start_count(kept[package.START_COUNT]) == ("flashed", 8)
    assert package.REFUSAL not in kept


def test_test_mode_counts_its_own_train_and_never_drives(image):
    site = replace(PLAIN, positions_m={"P1": 0, "P2": 0})  # so that the train need not run far
    pair = Pair(site, image, [pico_files(site, channel) for channel in "AB"])
    for cabinet in pair.cabinets:
        cabinet.fit_test_strap()
    records = list(pair.run(after_reset((), 0), 9_300_000))
    states = [each["state"] for each in logged(records, "state")]
    assert states == ["occupied", "clear", "occupied", "clear"]
    assert (contacts(records), pair.relays.up) == ([(0, 0)], [0, 0])
    assert pair.summary().totals("P2") == (4, 0)
