"""A checked site, as the host tools see it."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from axlecount.firmware.base.settings import FURTHER_FORMAT
from axlecount.firmware.board import TICKS_MASK
from axlecount.firmware.evaluator import settings
from axlecount.firmware.evaluator.monitor import site_copy
from axlecount.model import site_rules
from axlecount.model.controller import Controller

BENCH_PAIRS = settings.MAX_OUTPUTS
PICO_PAIRS = 3
MAX_SITE_NAME_BYTES = 64


@dataclass(frozen=True)
class Section:
    name: str
    enter_forward: tuple[str, ...]
    enter_backward: tuple[str, ...] = ()
    sweep_points: tuple[str, ...] | None = None  # those that a sweep must cross, if not all

    @property
    def points(self) -> tuple[str, ...]:
        return self.enter_forward + self.enter_backward

    def ends(self, at: Mapping[str, float]) -> tuple[list[str], list[str]]:
        """Its two or more points by rising position, cut as the file groups them, or else at the
        widest gap."""
        points = sorted(self.points, key=at.__getitem__)
        for side in (self.enter_forward, self.enter_backward):
            if 0 < len(side) < len(points) and set(points[: len(side)]) == set(side):
                return points[: len(side)], points[len(side) :]
        gaps = [at[b] - at[a] for a, b in pairwise(points)]
        cut = gaps.index(max(gaps)) + 1
        return points[:cut], points[cut:]

    def shortest_way(self, at: Mapping[str, float]) -> tuple[float, str, str]:
        """From one end to the other: its metres, and its two points."""
        low, high = self.ends(at)
        return round(at[high[0]] - at[low[-1]], 6), low[-1], high[0]


@dataclass(frozen=True)
class Crossing:
    approaches: tuple[str, ...]
    island: str
    reclose_s: int = settings.RECLOSE_S[0]


@dataclass(frozen=True)
class Site:
    """Raises `settings.SiteError` if it is not safe to build."""

    name: str
    points: tuple[str, ...]
    sections: tuple[Section, ...]
    named_outputs: tuple[str, ...] | None = None
    crossing: Crossing | None = None
    # Only the values that the file gives, by table and key of `settings.SETTINGS`.
    chosen: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Where the points lie. A board gets this in a file of its own, which the id leaves out.
    positions_m: dict[str, float] = field(default_factory=dict)
    # A pair of boards of its own, so it is no part of the evaluator's file or id.
    controller: Controller | None = None

    def __post_init__(self) -> None:
        site_rules.check(self._document())

    @property
    def section_names(self) -> tuple[str, ...]:
        return tuple(section.name for section in self.sections)

    def section(self, name: str) -> Section:
        return self.sections[self.section_names.index(name)]

    def setting(self, table: str, key: str) -> Any:  # noqa: ANN401 - each has its default's type
        return self.chosen.get(table, {}).get(key, settings.SETTINGS[table][key][0])

    @property
    def office_byte_s(self) -> float:
        """A Modbus character always has 11 bits."""
        baud: int = self.setting("office", "baud")
        return 11 / baud

    def outputs(self, pairs: int = BENCH_PAIRS) -> tuple[str, ...]:
        return tuple(settings.outputs(self._document(), pairs))

    def board_file(self) -> bytes:
        """`site.json`, the same for both channels and every kind of board."""
        return json.dumps(self._document(), ensure_ascii=False, sort_keys=True).encode()

    def further_files(self, pairs: int) -> dict[str, bytes]:
        """What a board with so many relay pairs gets beside `site.json`."""
        further = self._further(pairs).items()
        return {f"{name}.json": json.dumps(document).encode() for name, document in further}

    def board_document(self, pairs: int) -> dict[str, Any]:
        """The site as a channel has it once it has read them all."""
        return self._document() | self._further(pairs)

    def _further(self, pairs: int) -> dict[str, Any]:
        first_m = min(self.positions_m.values(), default=0)
        metres = [round(self.positions_m[p] - first_m) for p in self.points if self.positions_m]
        return {
            "positions": {"format": FURTHER_FORMAT, "metres": metres},
            "monitor": site_copy.copy_of(self._document(), pairs),
        }

    @property
    def id(self) -> int:
        """What a board with this site reports as its site."""
        return zlib.crc32(self.board_file()) & TICKS_MASK

    def _document(self) -> dict[str, Any]:
        crossing = self.crossing
        return {
            "format": settings.FORMAT,
            "name": self.name,
            "points": list(self.points),
            "sections": [
                {
                    "name": section.name,
                    "enter_forward": list(section.enter_forward),
                    "enter_backward": list(section.enter_backward),
                }
                | (
                    {}
                    if section.sweep_points is None
                    else {"sweep_points": list(section.sweep_points)}
                )
                for section in self.sections
            ],
            "outputs": None if self.named_outputs is None else list(self.named_outputs),
            "crossing": crossing and vars(crossing) | {"approaches": list(crossing.approaches)},
        } | {table: values for table in settings.SETTINGS if (values := self._table(table))}

    def _table(self, table: str) -> dict[str, Any]:
        values = {}
        for key, (default, _) in settings.SETTINGS[table].items():
            value = self.setting(table, key)
            if key not in settings.OPTIONAL or repr(value) != repr(default):  # 0 is not False
                values[key] = value
        return values
