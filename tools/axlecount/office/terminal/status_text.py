"""Both channels' status, side by side, for a terminal."""

from collections.abc import Iterator, Mapping, Sequence

from axlecount.firmware.board import CYCLE_US
from axlecount.model.channel import Fault
from axlecount.model.controller_status import ControllerStatus
from axlecount.model.status import PointStatus, Status
from axlecount.office.bus.pair import AnyStatus
from axlecount.office.state.shown import (
    ControllerShown,
    EvaluatorShown,
    PairShown,
    SectionShown,
)
from axlecount.office.wording import BLIND
from axlecount.words import REMEDIES, RESULT_WORDS, counted, listed, spaced


def status_lines(agreed: EvaluatorShown, statuses: dict[str, Status]) -> Iterator[str]:
    """`agreed` is what the panel would show."""
    title = _title(agreed["name"], agreed)
    yield f"{title}. This is an indication: the relays are the vital output."
    for name, section in agreed["sections"].items():
        axles = "" if section["axles"] is None else f", {counted(section['axles'], 'axle')}"
        yield f"\n{name}: {spaced(section['state']).upper()}{axles}"
        yield from (f"  {line}" for line in _section(section))
    if "crossing" in agreed:
        yield f"\ncrossing: {agreed['crossing'].upper()}"
    yield from _channels([_column(status) for status in statuses.values()], statuses)


def controller_lines(
    name: str, agreed: ControllerShown, statuses: dict[str, ControllerStatus]
) -> Iterator[str]:
    state, indicator = spaced(agreed["state"]), spaced(agreed["indicator"])
    yield f"{_title(name, agreed)}: {state.upper()}, indicator {indicator}, {agreed['health']}"
    yield from _channels([_controller_column(status) for status in statuses.values()], statuses)


def _title(name: str, agreed: PairShown) -> str:
    return f"{name} ({spaced(agreed['problem'])})" if agreed["problem"] else name


def _section(section: SectionShown) -> Iterator[str]:
    if section["cause"]:
        yield f"cause: {_fault(Fault(**section['cause']))}"
    if section.get("blind"):
        yield f"take care: {BLIND}"
    if section["state"] == "awaiting_sweep" and section["unswept"]:
        yield f"a sweep has still to cross {listed(section['unswept'])}"
    if section.get("lifted"):
        yield "the restriction is lifted for one conditional reset"
    outlooks = {f"a {kind} reset": result for kind, result in section["resets"].items()}
    if section.get("lift") == "accepted" and section["resets"]["conditional"] != "accepted":
        outlooks["lifting the restriction"] = "accepted"
    remedies = {}
    for what, result in outlooks.items():
        if result == "accepted":
            yield f"{what} would be accepted"
        elif result not in ("already_clear", "not_allowed"):
            yield f"{what} would be refused: {RESULT_WORDS[result]}"
            remedies[REMEDIES.get(result)] = True
    yield from (f"remedy: {remedy}" for remedy in remedies if remedy)


def _channels(columns: list[dict[str, str]], statuses: Mapping[str, AnyStatus]) -> Iterator[str]:
    """A fault that both channels report is told once."""
    heads = dict.fromkeys(head for column in columns for head in column)
    yield ""
    yield from _aligned([[head, *(column.get(head, "") for column in columns)] for head in heads])
    for fault in dict.fromkeys(fault for status in statuses.values() for fault in status.faults):
        channels = [channel for channel, status in statuses.items() if fault in status.faults]
        yield f"\nChannel{'s' * (len(channels) > 1)} {listed(channels)}, {_fault(fault)}"
        yield f"  unit: {fault.unit}\n  remedy: {fault.remedy}"


def _fault(fault: Fault) -> str:
    where = f" at {listed(fault.subjects)}" if fault.subjects else ""
    return f"fault {fault.code}{where}: {fault.cause}"


def _column(status: Status) -> dict[str, str]:
    column = _heading(status)
    for name, section in status.sections.items():
        column[name] = f"{spaced(section.state)}, {counted(section.axles, 'axle')}"
    for name, point in status.points.items():
        damped = ", damped" * point.damped
        column[name] = f"{point.forward:,} forward, {point.backward:,} backward{damped}"
        column[f"{name} last passage"] = _passage(point)
        if point.pulse_ratio_permille:
            ratio = point.pulse_ratio_permille / 1000
            column[f"{name} shape"] = f"overlap {point.overlap_mm} mm, pulse ratio {ratio:.2f}"
        if point.spikes or point.doubts:
            odd = f"{point.spikes:,} / {point.doubts:,} / {point.touches:,}"
            column[f"{name} spikes / doubts / touches"] = odd
    return column | _board(status) | {"remote reset": "on" if status.remote_reset else "off"}


def _controller_column(status: ControllerStatus) -> dict[str, str]:
    column = _heading(status) | {
        "state": spaced(status.state),
        "closing demanded by": listed(map(spaced, status.demands)),
        "holding input": "holds" if status.holding else "free",
        "mains": "there" if status.mains else "lost",
    }
    for name, light in status.lights.items():
        out = status.lamps_out[name]
        column[name] = f"{light}, {listed(out)} out" if out else light
    return column | status.barriers | {"closings": f"{status.closings:,}"} | _board(status)


def _heading(status: AnyStatus) -> dict[str, str]:
    return {"": f"channel {status.channel}{', HALTED' * status.halted}"}


def _board(status: AnyStatus) -> dict[str, str]:
    load = f"{status.cycle_us / CYCLE_US:.0%}, worst {status.worst_cycle_us / CYCLE_US:.0%}"
    rows = {"relays up": listed(status.relays_up), "cycle load": load}
    if status.overruns is not None and status.supply_permille is not None:
        rows |= {
            "overruns": f"{status.overruns:,}",
            "supply": f"{status.supply_permille / 1000:.0%}",
        }
    return rows | {
        "up for": f"{status.uptime_ms // 1000:,} s",
        "release": f"{status.release}, firmware {status.firmware_id:08x}",
    }


def _passage(point: PointStatus) -> str:
    speed = f" at {point.passage_kmh} km/h" if point.passage_kmh else ""
    passage = f"{counted(point.passage_axles, 'axle')} {point.passage_direction}{speed}"
    return passage if point.passage_axles else "none"


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "   ".join(
            cell.ljust(width) for cell, width in zip(row, widths, strict=True)
        ).rstrip()
