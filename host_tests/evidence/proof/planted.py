"""Bugs that must break the proof. Each comes with the site, or the speed, that shows it."""

from host_tests.evidence import sites
from host_tests.evidence.planted import Planted


def _in_sections(name: str, module: str, right: str, wrong: str) -> Planted:
    return Planted(name, f"evaluator/sections/{module}", right, wrong)


def _in_wheels(name: str, module: str, right: str, wrong: str) -> Planted:
    return Planted(name, f"evaluator/wheels/{module}", right, wrong)


IN_SECTIONS = {
    _in_sections(
        "a total that wraps round is misread",
        *("stretch", "(now - before) & account.TOTAL_MASK", "max(now - before, 0)"),
    ): sites.PLAIN,
    _in_sections(
        "a count that overflows is believed",
        *("stretch", "axles > MOST_AXLES or ", ""),
    ): sites.PLAIN,
    _in_sections(
        "doubt is not booked",
        *("stretch", "self.add_doubt(point, doubt)", "pass"),
    ): sites.PLAIN,
    _in_sections(
        "a blind point is forgotten",
        *("stretch", "s[BLIND] |= point", "pass"),
    ): sites.PLAIN,
    _in_sections(
        "it turns clear before it has read the news",
        *("section", "not s[UNREAD] and ", ""),
    ): sites.PLAIN,
    _in_sections(
        "a fast train removes two axles of doubt",
        "section",
        "self.books.most() == 1 and self.books.least() == -1",
        "self.books.most() <= 2",
    ): sites.PLAIN,
    _in_sections(
        "a train is fast at half the speed",
        *("astride", "< self._fixed[_FAST_KMH]", "< self._fixed[_FAST_KMH] // 2"),
    ): sites.PLAIN,
    _in_sections(
        "the key wipes counted axles",
        *("reset_rules", "return codes.AXLES_INSIDE", "pass"),
    ): sites.PLAIN,
    _in_sections(
        "a sweep ends with axles inside",
        *("sweep", "not run.is_empty() or ", ""),
    ): sites.PLAIN,
    _in_sections(
        "two axles are corrected",
        *("correction", "s[stretch.SURPLUS] != 1", "s[stretch.SURPLUS] > 2"),
    ): sites.CORRECTING,
    _in_sections(
        "the key ignores the neighbour's axles",
        *("reset_rules", "if other.books.knows_of_axles():", "if False:"),
    ): sites.TWO_SECTIONS,
    _in_sections(
        "a supervisor section need not be empty",
        *("supervisor", "self.books.is_empty() and not", "not"),
    ): sites.TWO_SECTIONS,
}

IN_WHEELS = {
    _in_wheels(
        "a visit that is not counted is one axle of doubt at most",
        *("counting", "doubt = max(s[_PULSES + S1], s[_PULSES + S2])", "doubt = 1"),
    ): 500,
    _in_wheels(
        "a wheel that goes backward is counted forward",
        *("counting", "if left_at == S2 else account.BACKWARD", ""),
    ): 40,
    _in_wheels(
        "any edge is possible",
        *("physics", "steps[at + chatter.VERDICT] = verdict", "steps[at + chatter.VERDICT] = 0"),
    ): 40,
    _in_wheels(
        "a blip is chatter",
        *("chatter", "self._add(kind, s[_BLIP_SYSTEM]", "self._add(CHATTER, s[_BLIP_SYSTEM]"),
    ): 100,
}
