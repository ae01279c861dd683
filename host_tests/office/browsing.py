"""Real Chromium on an office in this process, whose boards are a live bench or made up."""

import json
import logging
import os
import shutil
import threading
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path

import pytest
from werkzeug.serving import make_server

from axlecount.firmware.tables import codes, controller_registers
from axlecount.firmware.tables.registers import DETAIL_SIZE, FLAGS, PAIRS_SHIFT, STATUS_SIZE
from axlecount.model import controller_status
from axlecount.model.channel import Fault
from axlecount.model.site import BENCH_PAIRS
from axlecount.model.status import decode_status
from axlecount.office import station
from axlecount.office.config import Config, Evaluator
from axlecount.office.state import indication
from axlecount.office.web import app

playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright: `.ci/run` has it")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
expect = playwright.expect

PATIENCE_MS = 90_000  # no measure of speed
HOSTILE = "<img src>&lt"  # as a name in a site file
PASSPHRASE = "a long passphrase"
DESK, TABLET = {"width": 1600, "height": 900}, {"width": 1024, "height": 768}
_PANEL = Path(app.__file__).with_name("panel")


def words(language):
    return json.loads((_PANEL / f"{language}.json").read_bytes())


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
        yield driver.chromium.launch(executable_path=CHROMIUM, args=flags)


@contextmanager
def opened(browser, url, language="en", viewport=TABLET, *, moving=False):
    """At the end: no script failed, no name became markup, and no other host was asked."""
    motion = "no-preference" if moving else "reduce"  # animations cost time
    with browser.new_context(viewport=viewport, reduced_motion=motion) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(f"localStorage.language ??= '{language}'")
        page, errors, hosts = context.new_page(), [], set()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: hosts.add(request.url.split("/")[2]))
        page.goto(url)
        yield page
        assert (errors, hosts, page.locator("img").count()) == ([], {url.split("/")[2]}, 0)


@contextmanager
def served(office, rehearsal=None):
    server = make_server("127.0.0.1", 0, app.make_app(office, rehearsal), threaded=True)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    thread = threading.Thread(target=server.serve_forever, args=(0.05,))
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.port}/"
    finally:
        server.shutdown()
        thread.join()


def picture(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)


def section(page, name):
    return page.locator(f"[data-section={json.dumps(name, ensure_ascii=False)}]").first


def pick(page, name):
    """Opens a section's detail."""
    page.locator(f"[data-section={json.dumps(name, ensure_ascii=False)}] .label").first.click()
    return page.locator(".detail")


def sign_in(page, name, passphrase=PASSPHRASE):
    page.locator("#sign-in-dialog [name=operator]").fill(name)
    page.locator("#sign-in-dialog [name=passphrase]").fill(passphrase)
    page.keyboard.press("Enter")


def fault(code, *subjects):
    name, text = codes.FAULTS[code].name, codes.FAULTS[code].in_english()
    return Fault(code, name, subjects, *text)


class MadeUp:
    """An office whose boards say what the test sets. All else is the real office's."""

    def __init__(self, real):
        self._real, self.alarms = real, self
        self.sites = [each.site for each in real.config.evaluators]
        self.statuses = {site.name: _all_clear(site) for site in self.sites}
        self.open_alarms, self.silent = [], set()
        self._controlled = [site for site in self.sites if site.controller]
        for site in self._controlled:
            block = [0] * controller_registers.STATUS_SIZE
            self.controller = controller_status.decode_status(block, site.controller)

    def __getattr__(self, name):
        return getattr(self._real, name)

    def set_section(self, name, **values):
        for key, status in self.statuses.items():
            if name in status.sections:
                changed = {name: replace(status.sections[name], **values)}
                self.statuses[key] = replace(status, sections=status.sections | changed)

    def open(self):
        return self.open_alarms

    def indications(self):
        return [
            self._shown(indication.agreed, site, self.statuses[site.name]) for site in self.sites
        ]

    def controllers(self):
        return [
            self._shown(indication.agreed_controller, s, self.controller) for s in self._controlled
        ]

    def _shown(self, agree, site, status):
        both = [] if site.name in self.silent else [replace(status, channel=c) for c in "AB"]
        channels = {c: {"problem": "no_answer"} for c in "AB"} | {
            s.channel: asdict(s) for s in both
        }
        return agree(site, both) | {"fresh_ms": PATIENCE_MS, "channels": channels}


def _all_clear(site):
    block = [0] * (STATUS_SIZE + DETAIL_SIZE)
    block[FLAGS] = BENCH_PAIRS << PAIRS_SHIFT
    status = decode_status(block, site)
    clear = {n: replace(s, state="clear", last_event="none") for n, s in status.sections.items()}
    return replace(status, sections=clear, crossing_open=True, supply_permille=1000)


@contextmanager
def made_up(folder, whole):
    """Its port does not exist."""
    evaluators = tuple(
        Evaluator(site, str(folder / "bus"), None, whole.name) for site in whole.sites
    )
    config = Config(whole.name, folder / "journal.sqlite", evaluators, stations=(whole,))
    with station.running(config) as real:
        real.operators.add("first", PASSPHRASE)
        yield MadeUp(real)
