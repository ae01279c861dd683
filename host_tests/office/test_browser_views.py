"""Each page of the panel in Chromium, on made-up readings."""

from dataclasses import replace

import pytest

from axlecount.firmware.tables import codes
from axlecount.model.controller import Controller
from axlecount.model.station import Station
from axlecount.office import wording
from axlecount.office.journal.events import now_ms, store_event
from host_tests.commands import until
from host_tests.office import browsing
from host_tests.office.browsing import (
    DESK,
    HOSTILE,
    TABLET,
    expect,
    fault,
    made_up,
    opened,
    pick,
    picture,
    section,
    served,
    sign_in,
    words,
)
from host_tests.office.tracks import FIFTY, LOOP, station_of
from host_tests.sites import CROSSING, PLAIN

pytestmark = browsing.needs_chromium
in_both_languages = pytest.mark.parametrize("language", ["en", "hu"])

# Every text on the plan: its size on the screen, whether it is in sight, and what it overlaps
LEGIBILITY = """() => {
  const boxes = [...document.querySelectorAll(".strip text")].map((text) => {
    const { left, right, top, bottom } = text.getBoundingClientRect();
    const px = parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
    return { name: text.textContent, px, left, right, top: top + 2, bottom: bottom - 2 };
  });
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return {
    smallest_px: Math.min(...boxes.map((each) => each.px)),
    outside: boxes.filter((each) => each.left < 0 || each.right > innerWidth).length,
    overlaps: boxes.filter((a, n) => boxes.slice(0, n).some((b) => meet(a, b))),
  };
}"""
LOOKS = "(rail) => [getComputedStyle(rail).strokeWidth, getComputedStyle(rail).strokeDasharray]"


@pytest.fixture(scope="module")
def browser():
    with browsing.chromium() as found:
        yield found


@pytest.mark.req("R18")
def test_fifty_sections_can_be_read_at_a_desk_and_on_a_tablet(browser, tmp_path):
    whole = station_of(tmp_path, FIFTY, crossing={"approaches": ["X1", "X3"], "island": "X2"})
    states = {"I": "occupied", "W3": "disturbed", "S1": "awaiting_sweep", "II": "clear"}
    with made_up(tmp_path, whole) as office, served(office) as url, opened(browser, url) as page:
        for name, state in states.items():
            office.set_section(name, state=state, axles=24 * (state == "occupied"))
        office.silent.add(whole.holder("C2").site.name)
        for name, state in (states | {"C2": "unknown"}).items():
            expect(section(page, name)).to_have_attribute("data-state", state)
        looks = [section(page, name).locator(".rail").evaluate(LOOKS) for name in (*states, "C2")]
        assert len(set(map(tuple, looks))) == 5
        for size in (DESK, TABLET, {"width": 768, "height": 1024}):
            page.set_viewport_size(size)
            until(lambda: not page.evaluate(LEGIBILITY)["outside"])
            found = page.evaluate(LEGIBILITY)
            picture(page, f"fifty-{size['width']}")
            labels = {
                text.split()[0]
                for text in page.locator("[data-section] .label").all_text_contents()
            }
            assert (labels, found["overlaps"]) == (set(whole.section_names), [])
            assert found["smallest_px"] >= 10
        expect(pick(page, "I")).to_contain_text("24 axles")
        expect(page.locator(".detail")).to_be_in_viewport()


@in_both_languages
def test_a_click_opens_the_detail_with_all_that_speaks_against_a_reset(browser, tmp_path, language):
    text = LOOP.replace("P7 > P8", "P7 >").replace("P4", "<b>P4")
    whole, own = station_of(tmp_path, text), words(language)
    refusals = {
        "conditional": "vehicle_in_doubt",
        "preparatory": "accepted",
        "direct": "not_allowed",
    }
    with (
        made_up(tmp_path, whole) as office,
        served(office) as url,
        opened(browser, url, language) as page,
    ):
        office.set_section("TR2", state="awaiting_sweep", unswept=("<b>P4",))
        office.set_section(
            "LE",
            state="disturbed",
            cause=fault(codes.LOOP_CHATTER, "P7"),
            doubt="vehicle",
            blind=("P7",),
            resets=refusals,
        )
        detail = pick(page, "TR2")
        expect(detail).to_contain_text(own["panel"]["unswept_points"].format(points="<b>P4"))
        expect(detail).to_contain_text(own["panel"]["sweep_limits"])
        page.locator("[data-point='<b>P4']").press("Enter")
        expect(detail.locator("h2")).to_have_text(own["panel"]["point_named"].format(name="<b>P4"))
        picture(page, f"point-{language}")

        blind = own["panel"]["blind_points"].format(points="P7")
        expect(pick(page, "LE")).to_contain_text(blind)
        expect(detail).to_contain_text(own["doubts"]["vehicle"])
        picture(page, f"section-{language}")
        detail.get_by_role("button", name=own["panel"]["reset"]).click()
        sign_in(page, "first")
        dialog = page.locator("#reset-dialog")
        expect(dialog).to_contain_text(blind)
        expect(dialog.locator("[name=kind]:checked")).to_have_count(0)
        expect(dialog.locator("label:has([value=lift])")).to_contain_text(own["kinds"]["lift"])
        refused = dialog.locator("label:has([value=conditional]) .refusal")
        expect(refused).to_contain_text({"en": "whole vehicle", "hu": "egész jármű"}[language])
        for advice in (refused, dialog.locator("label:has([value=preparatory])")):
            expect(advice).to_contain_text(own["panel"]["sweep_limits"])
        picture(page, f"reset-{language}")


def angle(page, name):
    return page.locator(f"[data-barrier='{name}'] .boom").evaluate(
        "(boom) => parseFloat(getComputedStyle(boom).rotate)"
    )


def lit(page, at_ms):
    """The lamps of the first signal that shine at this time of their flashing."""
    return page.locator("[data-signal]").first.evaluate(
        """(signal, at) => [...signal.querySelectorAll(".lamp")].filter((lamp) => {
          const bulb = lamp.firstChild;
          for (const each of bulb.getAnimations()) each.currentTime = at;
          return getComputedStyle(bulb).fill.startsWith("rgb(255");
        }).map((lamp) => lamp.classList[1])""",
        at_ms,
    )


@in_both_languages
def test_the_crossing_flashes_moves_and_shows_what_it_does_not_know(browser, tmp_path, language):
    signals, barriers, own = (HOSTILE, "S2"), ("B1", "B2"), words(language)
    site = replace(CROSSING, controller=Controller(CROSSING.name, signals, barriers))
    with (
        made_up(tmp_path, Station.of(site)) as office,
        served(office) as url,
        opened(browser, url, language, moving=True) as page,
    ):

        def show(state, light, position, indicator="not_protected", **more):
            aspects = {
                "lights": dict.fromkeys(signals, light),
                "barriers": dict.fromkeys(barriers, position),
            }
            office.controller = replace(
                office.controller, state=state, indicator=indicator, **aspects, **more
            )
            expect(page.locator(".phase")).to_have_text(own["phases"][state])
            expect(page.locator("[data-barrier=B1]")).to_contain_text(own["booms"][position])
            expect(page.locator("[data-indicator] span")).to_have_text(own["indicators"][indicator])

        show("open", "white", "up")
        expect(page.locator("[data-signal] b").first).to_have_text(HOSTILE)
        assert (lit(page, 100), lit(page, 900), angle(page, "B1")) == (["white"], [], -88)
        show("closed", "red", "closing", "protected", demands=("train",))
        assert (lit(page, 100), lit(page, 600)) == (["red1"], ["red2"])
        page.wait_for_function(
            "parseFloat(getComputedStyle(document.querySelector('.boom')).rotate) > -88"
        )
        assert angle(page, "B1") < 0
        out = {"lamps_out": {HOSTILE: ("red1",), "S2": ()}, "health": "defect"}
        show(
            "closed",
            "red",
            "down",
            "defect",
            faults=(fault(codes.RED1_OUT, HOSTILE),),
            **out,
        )
        assert (lit(page, 100), lit(page, 600), angle(page, "B1")) == ([], ["red2"], 0)
        expect(page.locator(".crossing")).to_contain_text(own["healths"]["defect"])
        picture(page, f"crossing-{language}")
        office.silent.add(site.name)
        expect(page.locator(".scene [data-aspect=unknown]")).to_have_count(5)
        assert lit(page, 100) == lit(page, 600) == []


@in_both_languages
@pytest.mark.req("R16")
def test_a_maintainer_sees_overruns_bus_errors_and_a_drifting_sensor(browser, tmp_path, language):
    own = words(language)
    with (
        made_up(tmp_path, Station.of(PLAIN)) as office,
        served(office) as url,
        opened(browser, f"{url}#maintenance", language) as page,
    ):
        status = office.statuses[PLAIN.name]
        office.statuses[PLAIN.name] = replace(status, overruns=3, worst_cycle_us=12_500)
        errors = {"errors": {"stray_bytes": 17}, "causes": ["bias"]}
        office.buses = lambda: [
            {"port": HOSTILE, "evaluators": [PLAIN.name], "requests": 90} | errors
        ]
        expect(page.locator("#boards td")).to_contain_text(["125 % / 125 %", "3 / 3"])
        wanted = {"en": ["17 × a few bytes", "bias resistors"], "hu": ["17 × néhány", "előfeszítő"]}
        expect(page.locator("#buses td")).to_contain_text([HOSTILE, *wanted[language]])
        picture(page, f"maintenance-{language}")

        trends = office.trends(PLAIN.name)
        values = [[1_800_000_000_000 + 7_200_000 * n, 138 - n * n / 16] for n in range(40)]
        trends["points"]["P1"]["overlap"] |= {"values": values, "warning": True}
        office.trends = lambda *_: trends
        warning = {"id": 1, "raised_ms": values[-1][0], "severity": "warning", "code": None}
        warning |= {"name": "drift_overlap", "subjects": ["P1"], "points": ["P1"], "sections": []}
        office.open_alarms.append(warning | {"evaluators": [PLAIN.name], "channels": ["A", "B"]})
        page.get_by_role("link", name=own["panel"]["trends"]).click()
        plot = page.locator(".plot.warned")
        expect(plot.locator("figcaption")).to_contain_text(
            {"en": "42.9 mm", "hu": "42,9 mm"}[language]
        )
        heights = [
            float(p.split(",")[1]) for p in plot.locator("polyline").get_attribute("points").split()
        ]
        assert len(heights) == 40 and heights == sorted(heights)
        remedy = {"en": wording.OWN["drift_overlap"][2], "hu": "az érzékelő magasságát"}[language]
        expect(page.locator(".alarms")).to_contain_text(remedy)
        picture(page, f"trends-{language}")


@pytest.mark.req("R12")
def test_a_second_operator_sees_the_request_and_doubt_that_arises_meanwhile(browser, tmp_path):
    site = replace(PLAIN, chosen={"reset": {"second_operator": True}})
    reset = {"section": "T1", "reset": "neighbours", "source": "evaluator", "result": "accepted"}
    with (
        made_up(tmp_path, Station.of(site)) as office,
        served(office) as url,
        opened(browser, url) as page,
    ):
        with office._database.transaction() as connection:
            store_event(connection, now_ms(), (site.name, "A", 1, 1), "reset", reset)
        expect(pick(page, "T1")).to_contain_text("Reset from the neighbours, by the evaluator")
        office.set_section("T1", state="occupied")
        office.desk.confirm("other", office.desk.begin("other", site.name, "T1"), "lift", HOSTILE)
        page.get_by_role("button", name="Confirm…").click()
        sign_in(page, "first")
        dialog = page.locator("#reset-dialog")
        expect(dialog).to_contain_text(f"Lifting the restriction. Reason: {HOSTILE}")
        office.set_section("T1", doubt="one_axle")
        expect(dialog).to_contain_text("may hide one axle")
        dialog.locator("[name=checked]").check()
        dialog.get_by_role("button", name="Lift the restriction").click()
        expect(dialog.locator(".outcome")).to_contain_text("Attempt 1. The office has no key")
