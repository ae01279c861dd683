"""The panel in real Chromium, on `axlecount office --demo`."""

import os
import shutil
from pathlib import Path

import pytest

from host_tests.commands import started

playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright: `.ci/run` has it")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
expect = playwright.expect
expect.set_options(timeout=30_000)

REASON = '<img src=x onerror="document.title=1"> =1+1 ő'


@pytest.fixture
def page():
    with playwright.sync_playwright() as driver:
        flags = ["--disable-background-networking", "--disable-component-update"]
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=flags)
        yield browser.new_page(viewport={"width": 1180, "height": 800})
        browser.close()


def picture(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)


def reset(page, tile, passphrase=None):
    tile.get_by_role("button").click()
    if passphrase:
        page.get_by_label("Operator", exact=True).fill("demo")
        page.get_by_label("Passphrase").fill(passphrase)
        page.keyboard.press("Enter")
    page.get_by_label("Conditional reset").check()
    picture(page, "step-1")
    page.get_by_role("button", name="Go on").click()
    page.get_by_label("The track has been checked").check()
    page.get_by_label("Reason").fill(REASON)
    page.get_by_role("button", name="Send the reset").click()
    outcome = page.locator("#reset-dialog .outcome")
    expect(outcome).to_contain_text("Attempt")
    picture(page, "step-2")
    text = outcome.inner_text()
    page.keyboard.press("Escape")
    return text


@pytest.mark.req("R12", "R13", "R16", "R18")
def test_a_train_a_refused_reset_a_repair_and_a_dead_office(page):
    errors, asked = [], set()
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: asked.add(request.url.split("/")[2]))
    with started("office", "--demo", "--listen", "127.0.0.1:0") as office:
        passphrase = office.stdout.readline().split()[-1]
        url = office.stdout.readline().split()[4]
        page.goto(url)
        expect(page.locator(".notice")).to_contain_text("The relays are the vital output")
        crossing, turnout = (page.locator("[data-evaluator]").nth(n) for n in (0, 1))
        t1, t3, w1 = (page.locator(f"[data-section={name}]") for name in ("T1", "T3", "W1"))
        expect(crossing).to_contain_text("Road may open")
        expect(w1).to_have_attribute("data-state", "clear")

        crossing.get_by_text("Train →").click()
        turnout.get_by_text("Wire break at").click()
        expect(crossing).to_contain_text("Road to be closed")
        expect(t1).to_contain_text("24 axles, last moved forward")
        expect(w1).to_contain_text("▲ DISTURBED")
        picture(page, "track")
        expect(t3).to_contain_text("■ OCCUPIED")
        assert reset(page, w1, passphrase) == "Attempt 1. Refused: self-diagnosis found a fault."

        page.get_by_role("link", name="Maintenance").click()
        expect(page.locator("#maintenance-view")).to_contain_text("wheel sensor or its cable")
        expect(page.locator("#maintenance-view")).to_contain_text("24 axles, forward, 120 km/h")
        picture(page, "maintenance")
        page.get_by_role("link", name="Track").click()
        turnout.get_by_text("Wire break at").click()
        expect(t3).to_have_attribute("data-state", "clear")
        assert reset(page, w1) == "Attempt 2. Accepted."
        expect(w1).to_contain_text("✓ CLEAR")

        page.get_by_role("link", name="Resets").click()
        expect(page.get_by_role("cell", name=REASON)).to_have_count(2)
        picture(page, "attempts")
        page.locator("#language").select_option("hu")
        page.get_by_role("link", name="Események").click()
        expect(page.locator("#journal-table")).to_contain_text("az öndiagnosztika hibát talált")
        picture(page, "events-hu")
        page.get_by_role("link", name="Vágányok").click()
        turnout.get_by_text("B lefagyása").click()
        expect(w1).to_contain_text("? ISMERETLEN")
        expect(t1).to_contain_text("✓ SZABAD")
        picture(page, "track-hu")
    expect(page.locator("[data-state]:not([data-state=unknown])")).to_have_count(0)
    expect(page.locator("#alarm")).to_be_visible()
    assert (errors, asked, page.title()) == ([], {url.split("/")[2]}, "Demonstration")
