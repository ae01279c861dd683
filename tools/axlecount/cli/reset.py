"""`axlecount reset`."""

import argparse
import sys

from axlecount.cli import options as shared
from axlecount.errors import CommandError, InputError

_NOT_CONFIRMED = "nothing was sent: the check of the track is not confirmed (--track-checked)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("section", metavar="SECTION")
    shared.add_bus(parser)
    shared.add_key(parser, required=True)
    parser.add_argument(
        "--kind",
        type=str.lower,
        choices=("conditional", "preparatory", "direct", "lift"),
        default="preparatory",
        help="default: preparatory, which clears only after a train has swept the section; "
        "lift resets nothing, and lets one conditional reset through in a dead end",
    )
    parser.add_argument(
        "--track-checked",
        action="store_true",
        help="confirm that the section has been found empty; without this, you are asked",
    )


def run(options: argparse.Namespace) -> int:
    """Exits 1 unless both channels accept."""
    from axlecount.files.key import load_key
    from axlecount.files.site import spelt
    from axlecount.files.station import load_station
    from axlecount.files.text import notice
    from axlecount.firmware.tables.codes import CHANNELS
    from axlecount.office.bus.remote import LIFT, Remote, await_outcome, combined
    from axlecount.office.state.indication import is_blind
    from axlecount.office.terminal.visit import visiting
    from axlecount.office.wording import BLIND
    from axlecount.words import quoted, suggestion

    station, key = load_station(options.site, options.encoding), load_key(options.key)
    (section,) = spelt([options.section], station.section_names)
    if section not in station.section_names:
        hint = suggestion(section, station.section_names)
        raise InputError(f"there is no section {quoted(section)}; {hint}", options.site)
    site = station.holder(section).site
    if site.setting("reset", "second_operator"):
        raise InputError("this site demands a second operator, so use the panel", options.site)
    if not options.track_checked and not sys.stdin.isatty():
        raise InputError(_NOT_CONFIRMED)
    with visiting(options.port, site) as bus:
        remote = Remote(site, bus)
        both = [remote.status(channel) for channel in CHANNELS]  # is it the right evaluator?
        if options.kind == LIFT and not remote.can_lift:
            raise CommandError("these boards run release 1, which cannot lift; flash them first")
        if any(is_blind(status.sections[section]) for status in both):
            notice(f"{section}: {BLIND}")
        if not options.track_checked and not _confirms(section):
            raise InputError(_NOT_CONFIRMED)
        sent = remote.request(key, section, options.kind, remote.draw_challenges())
        results = await_outcome(sent, section, remote)
    _tell(options, section, combined(results), results)
    return int(combined(results) != "accepted")


def _tell(options: argparse.Namespace, section: str, result: str, results: dict[str, str]) -> None:
    from axlecount.words import REMEDIES, RESULT_WORDS

    reason, remedy = RESULT_WORDS[result], REMEDIES.get(result)
    what = "lifting of the restriction" if options.kind == "lift" else f"{options.kind} reset"
    if options.json:
        head = {"type": "reset", "section": section, "kind": options.kind, "result": result}
        shared.print_json(head | {"reason": reason, "remedy": remedy, "channels": results})
    elif result != "accepted":
        print(f"{section}: {what} not accepted: {reason}" + (f"\n{remedy}" if remedy else ""))
    elif options.kind == "lift":
        print(f"{section}: {what} accepted. It holds for one reset: --kind conditional")
    else:
        print(f"{section}: {what} accepted")


def _confirms(section: str) -> bool:
    print(
        f"Has {section} been checked and found empty? Type yes: ",
        end="",
        file=sys.stderr,
        flush=True,
    )
    return sys.stdin.readline().strip().lower() == "yes"
