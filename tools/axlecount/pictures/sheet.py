"""One sheet of a run: signals, counts, states and contacts, and a close look at each anomaly."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import cycle, pairwise
from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from axlecount.firmware.tables import codes
from axlecount.model.signals import END
from axlecount.pictures.curves import ROAD, Subject, input_changes
from axlecount.pictures.figure import AMBER, BLUE, GREEN, INK, PALE, RED, SOFT, VIOLET, drawing
from axlecount.pictures.road_rows import draw_road
from axlecount.recordings.tape import Tape
from axlecount.why_occupied.dampings import dampings
from axlecount.words import moment, spaced

Curve = list[tuple[float, int]]  # seconds, value

MOST_CLOSE_LOOKS = 3
_COLUMNS = 1500  # a curve keeps four changes in each, so any run takes the same memory
_STATE_STYLES = ((AMBER, "////"), (RED, ""), (VIOLET, "...."), (GREEN, ""))  # by code
_LANE_IN = 0.24
_PANES = ("Signals", "Axles in each section", "States", "Contacts", "Lamps and barriers")


class Anomaly(NamedTuple):
    time_us: int
    point: str | None
    text: str


def _curves(
    changes: Iterable[tuple[int, str, int]], start_us: int, end_us: int
) -> dict[str, Curve]:
    """Thinned so that each column keeps its first, lowest, highest and last value."""
    columns: dict[str, dict[int, list[tuple[int, int]]]] = defaultdict(dict)
    for time_us, name, value in changes:
        if time_us > end_us or name == END:
            break
        change = (max(time_us, start_us), value)
        column = (time_us - start_us) * _COLUMNS // max(end_us - start_us, 1)
        if time_us <= start_us:
            columns[name] = {-1: [change] * 4}
            continue
        kept = columns[name].setdefault(column, [change] * 4)
        kept[1:] = min(kept[1], change, key=_value), max(kept[2], change, key=_value), change
    curves: dict[str, Curve] = defaultdict(lambda: [(start_us / 1e6, 0), (end_us / 1e6, 0)])
    for name, kept_by_column in columns.items():
        steps = [
            c for kept in kept_by_column.values() for c in sorted(dict.fromkeys(kept), key=_time)
        ]
        steps = steps if steps[0][0] == start_us else [(start_us, 0), *steps]
        curves[name] = [(t / 1e6, value) for t, value in [*steps, (end_us, steps[-1][1])]]
    return curves


def _time(change: tuple[int, int]) -> int:
    return change[0]


def _value(change: tuple[float, int]) -> int:
    return change[1]


def _lanes(
    site: Subject, curves: dict[str, Curve], always: Sequence[str], if_moved: Iterable[str]
) -> dict[str, Curve]:
    """One lane for a signal that both channels get alike, otherwise one for each."""
    lanes: dict[str, Curve] = {}
    for name in dict.fromkeys([*always, *if_moved]):
        a, b = (curves[f"{channel}:{name}"] for channel in codes.CHANNELS)
        healthy = site.inputs.get(name, 0)
        if name in always or any(value != healthy for _, value in a + b):
            lanes |= {name: a} if a == b else {f"A:{name}": a, f"B:{name}": b}
    return lanes


def _draw_lanes(axes: Axes, lanes: dict[str, Curve]) -> None:
    for lane, (name, curve) in enumerate(lanes.items()):
        times, levels = [t for t, _ in curve], [0.65 * value - lane for _, value in curve]
        colour = {"s1": BLUE, "s2": VIOLET, "clear": GREEN, "occupied": RED}.get(
            name.rpartition(".")[2], INK
        )
        axes.fill_between(times, -lane, levels, step="post", color=colour, alpha=0.18, linewidth=0)
        axes.step(times, levels, where="post", color=colour, linewidth=0.9)
    axes.set_yticks([0.3 - lane for lane in range(len(lanes))], list(lanes))
    axes.set_ylim(0.7 - len(lanes), 0.95)
    axes.tick_params(axis="y", length=0)


def _draw_counts(axes: Axes, site: Subject, curves: dict[str, Curve]) -> None:
    styles = zip(cycle((BLUE, AMBER, VIOLET, GREEN, INK)), cycle(("-", "--", "-.", ":")))
    most = 1
    for name, (colour, dashes) in zip(site.section_names, styles, strict=False):
        a, b = (curves[f"{channel}:{name}.axles"] for channel in codes.CHANNELS)
        differ = a[-1][1] != b[-1][1] or max(map(_value, a)) != max(map(_value, b))
        for label, curve, width in (
            [(f"A:{name}", a, 1.2), (f"B:{name}", b, 2.6)] if differ else [(name, a, 1.2)]
        ):
            times, values = zip(*curve, strict=True)
            line = axes.step(
                times, values, dashes, where="post", color=colour, linewidth=width, alpha=0.85
            )[0]
            line.set_label(f" {label}")  # matplotlib hides a label that begins with _
            most = max(most, *values)
    axes.set_ylim(-0.05 * most, 1.1 * most)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _draw_states(axes: Axes, site: Subject, curves: dict[str, Curve]) -> None:
    names = [f"{channel}:{name}" for name in site.section_names for channel in codes.CHANNELS]
    for lane, name in enumerate(names):
        curve = curves[f"{name}.state"]  # it starts at 0, which is disturbed
        for code, (colour, hatch) in enumerate(_STATE_STYLES):
            bars = [(a, b - a) for (a, state), (b, _) in pairwise(curve) if state == code and b > a]
            height = 0.25 if code == codes.CLEAR else 0.75
            axes.broken_barh(
                bars,
                (-lane - height / 2, height),
                facecolor=colour,
                hatch=hatch,
                edgecolor="white",
                linewidth=0,
            )
    axes.set_yticks([-lane for lane in range(len(names))], names)
    axes.tick_params(axis="y", length=0)
    keys = [
        Patch(facecolor=colour, hatch=hatch, edgecolor="white", label=spaced(name))
        for name, (colour, hatch) in zip(codes.STATE_NAMES, _STATE_STYLES, strict=True)
    ]
    axes.legend(
        handles=keys, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, labelspacing=0.2
    )


def _window(site: Subject, rows: Tape, anomaly: Anomaly) -> tuple[int, int]:
    """Wide enough for the nearest wheels, and narrow enough to show their phases."""
    reach_us, nearest_us = 150_000, 3_000_000
    for damping in dampings(rows, [anomaly.point] if anomaly.point else [], "A"):
        if damping.over and abs(damping.start_us - anomaly.time_us) < nearest_us:
            nearest_us = abs(damping.start_us - anomaly.time_us)
            reach_us = max(
                6 * damping.length_us, 3000, round(1.15 * (nearest_us + damping.length_us))
            )
    return max(anomaly.time_us - reach_us, 0), min(anomaly.time_us + reach_us, rows.end_us)


def draw_sheet(
    path: Path, title: str, site: Subject, run: tuple[Tape, Tape], anomalies: Sequence[Anomaly]
) -> None:
    """`run` is the rows, and the changes of curves.result_changes."""
    rows, results = run
    changed = [signal.rpartition(":")[2] for signal in rows.signals]
    signals = _lanes(
        site, _curves(input_changes(rows, site), 0, rows.end_us), site.systems, changed
    )
    curves = _curves(results, 0, rows.end_us)
    contacts = {name: curves[name] for name in results.signals if ":" not in name}
    road = {name: curves[name] for name in results.signals if name.startswith(ROAD)}
    looks = anomalies[:MOST_CLOSE_LOOKS]
    heights = [
        _LANE_IN * len(signals),
        max(1.3, 0.2 * len(site.section_names)),
        max(_LANE_IN * 2 * len(site.section_names), 0.7),
        _LANE_IN * len(contacts),
        *[max(_LANE_IN * len(road), 1.3)] * bool(road),
    ]
    with drawing(path, 12, sum(heights) + 1.9 + 2.5 * bool(looks)) as figure:
        figure.suptitle(title, fontsize=12, fontweight="bold")
        parts = figure.subfigures(
            1 + bool(looks),
            height_ratios=[sum(heights) + 1.6, 2.5][: 1 + bool(looks)],
            squeeze=False,
        )[:, 0]
        panes = parts[0].subplots(len(heights), sharex=True, height_ratios=heights)
        _draw_lanes(panes[0], signals)
        _draw_counts(panes[1], site, curves)
        _draw_states(panes[2], site, curves)
        _draw_lanes(panes[3], contacts)
        if road:
            draw_road(panes[4], road)
        for axes, name in zip(panes, _PANES, strict=False):
            axes.set_title(name, loc="left", fontsize=9, fontweight="bold", pad=3)
            axes.grid(axis="x", color=PALE)
            axes.set_axisbelow(True)
            for anomaly in looks:
                axes.axvline(anomaly.time_us / 1e6, color=SOFT, linestyle="--", linewidth=0.8)
        for number, anomaly in enumerate(looks, 1):
            panes[0].text(
                anomaly.time_us / 1e6,
                1.01,
                str(number),
                ha="center",
                transform=panes[0].get_xaxis_transform(),
            )
        panes[-1].set(xlim=(0, max(rows.end_us, 1) / 1e6), xlabel="seconds")
        for number, anomaly in enumerate(looks, 1):
            _draw_look(
                parts[1].add_subplot(1, len(looks), number),
                site,
                rows,
                anomaly,
                f"{number}. ",
                150 // len(looks),
            )


def _draw_look(
    axes: Axes, site: Subject, rows: Tape, anomaly: Anomaly, label: str, width: int
) -> None:
    start_us, end_us = _window(site, rows, anomaly)
    curves = _curves(input_changes(rows, site), start_us, end_us)
    own = [f"{anomaly.point}.{line}" for line in ("s1", "s2", "ok") if anomaly.point]
    others = [name for name in (s.rpartition(":")[2] for s in rows.signals) if not anomaly.point]
    lanes = _lanes(site, curves, own, others) or _lanes(site, curves, site.systems[:1], ())
    zero_s = anomaly.time_us / 1e6
    _draw_lanes(
        axes, {name: [(1000 * (t - zero_s), v) for t, v in curve] for name, curve in lanes.items()}
    )
    axes.axvline(0, color=SOFT, linestyle="--", linewidth=0.8)
    axes.set_xlabel(f"ms from {moment(anomaly.time_us)}")
    axes.set_title(
        textwrap.fill(label + anomaly.text, width - 10, max_lines=4), loc="left", fontsize=9
    )
    axes.margins(x=0)
