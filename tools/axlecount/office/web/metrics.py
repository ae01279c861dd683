"""The office's figures for Prometheus. A figure that is not fresh is left out."""

from collections import Counter
from collections.abc import Iterator

from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Metric, generate_latest
from prometheus_client.registry import Collector

from axlecount.firmware.board import CYCLE_US
from axlecount.firmware.tables import codes
from axlecount.model.status import Status
from axlecount.office.bus.errors import KINDS
from axlecount.office.state.channel import Line
from axlecount.office.state.shown import UNKNOWN
from axlecount.office.station import Station

CONTENT_TYPE = CONTENT_TYPE_LATEST
_PREFIX = "axlecount_"
METRICS = {
    "section_state": "1 for the state that the section shows",
    "section_axles": "Axles counted in the section",
    "controller_state": "1 for the state that the crossing controller shows",
    "channel_up": "1 while the channel's answer is fresh",
    "channel_faults": "Faults that the channel reports",
    "channel_uptime_seconds": "Since the channel started",
    "channel_load_ratio": "The worst cycle's work of late, as a share of the cycle",
    "channel_worst_load_ratio": "The same since the channel started",
    "channel_supply_ratio": "The supply as a share of the nominal",
    "channel_overruns_total": "Cycles whose work took longer than the cycle",
    "point_axles_total": "Axles counted at the point",
    "point_overlap_meters": "The way over which the last passage damped both systems",
    "point_pulse_ratio": "The last passage's pulses on s2 against those on s1",
    "point_spikes_total": "Spikes filtered out",
    "point_touches_total": "Doubtful patterns with no train about",
    "point_doubts_total": "All doubtful patterns",
    "bus_requests_total": "Requests sent on the bus",
    "bus_errors_total": "Errors on the bus, by kind",
    "alarms": "Open alarms and warnings",
    "journal_fails": "1 while the journal cannot be written",
}

_Sample = tuple[str, dict[str, str], float | None]


def exposition(station: Station) -> bytes:
    registry = CollectorRegistry()
    registry.register(_Office(station))
    return generate_latest(registry)


class _Office(Collector):
    def __init__(self, station: Station) -> None:
        self._station = station

    def collect(self) -> Iterator[Metric]:
        families = {
            name: Metric(_PREFIX + bare, text, "gauge" if bare == name else "counter")
            for name, text in METRICS.items()
            if (bare := name.removesuffix("_total"))
        }
        for name, labels, value in _samples(self._station):
            if value is not None:
                families[name].add_sample(_PREFIX + name, labels, value)
        return iter(families.values())


def _samples(station: Station) -> Iterator[_Sample]:
    for evaluator in station.indications():
        for name, section in evaluator["sections"].items():
            labels = {"evaluator": evaluator["name"], "section": name}
            yield "section_axles", labels, section["axles"]
            for state in (*codes.STATE_NAMES, UNKNOWN):
                yield "section_state", labels | {"state": state}, state == section["state"]
    for controller in station.controllers():
        for state in (*codes.ROAD_STATE_NAMES, UNKNOWN):
            labels = {"evaluator": controller["name"], "state": state}
            yield "controller_state", labels, state == controller["state"]
    for line in (line for poller in station.pollers for line in poller.lines):
        yield from _of_channel(line)
    for bus in station.buses():
        yield "bus_requests_total", {"port": bus["port"]}, bus["requests"]
        for kind in KINDS:
            yield (
                "bus_errors_total",
                {"port": bus["port"], "kind": kind},
                bus["errors"].get(kind, 0),
            )
    alarms = Counter((a["severity"], bool(a["acknowledged_by"])) for a in station.alarms.open())
    for severity in ("alarm", "warning"):
        for known in (False, True):
            labels = {"severity": severity, "acknowledged": str(known).lower()}
            yield "alarms", labels, alarms[severity, known]
    yield "journal_fails", {}, station.journal_fails()


def _of_channel(line: Line) -> Iterator[_Sample]:
    labels = {"evaluator": line.remote.name, "channel": line.channel}
    yield "channel_up", labels, bool(status := line.best())
    if not status:
        return
    yield "channel_faults", labels, len(status.faults)
    yield "channel_uptime_seconds", labels, status.uptime_ms / 1000
    yield "channel_load_ratio", labels, _share(status.recent_cycle_us, CYCLE_US)
    yield "channel_worst_load_ratio", labels, status.worst_cycle_us / CYCLE_US
    yield "channel_supply_ratio", labels, _share(status.supply_permille, 1000)
    yield "channel_overruns_total", labels, status.overruns
    for name, point in status.points.items() if isinstance(status, Status) else ():
        own = labels | {"point": name}
        yield "point_axles_total", own | {"direction": "forward"}, point.forward
        yield "point_axles_total", own | {"direction": "backward"}, point.backward
        yield "point_spikes_total", own, point.spikes
        yield "point_touches_total", own, point.touches
        yield "point_doubts_total", own, point.doubts
        if point.pulse_ratio_permille:  # once a passage has been measured
            yield "point_overlap_meters", own, _share(point.overlap_mm, 1000)
            yield "point_pulse_ratio", own, point.pulse_ratio_permille / 1000


def _share(part: int | None, whole: int) -> float | None:
    return None if part is None else part / whole
