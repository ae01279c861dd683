"""Turns a whole station's description and its pins into one checked `Site` for each evaluator."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from axlecount.firmware.evaluator import settings
from axlecount.firmware.evaluator.settings import CROSSING, SiteError
from axlecount.model.site import MAX_SITE_NAME_BYTES, Crossing, Section, Site
from axlecount.model.station import Evaluator, Plan, Station
from axlecount.split import search
from axlecount.split.buses import Address, addresses
from axlecount.split.groups import Part, load_of
from axlecount.split.loads import FULL
from axlecount.split.pin import TABLE, Pin
from axlecount.words import folded, listed

_WITH_THE_CROSSING = ("crossing", "controller")  # fields of `Site`


def split_station(fields: dict[str, Any], pins: Sequence[Pin], plan: Plan) -> Station:
    """`fields` are the arguments of a `Site` that may be too large for one. Raises SiteError."""
    whole = _Whole(fields)
    found = search.split(whole.parts(pins))
    filled = whole.named(
        [[n for p in parts for n in p.sections] for parts in found.evaluators], pins
    )
    sample = whole.trial(whole.names[:1])
    first = sample.setting("office", "unit_a"), sample.setting("office", "unit_b")
    places = addresses(filled, first, sample.setting("office", "baud"), whole.guests(filled))
    pinned = {pin.name: pin.sections for pin in pins}
    evaluators = tuple(
        Evaluator(pin.name, whole.site(pin, at, len(filled) == 1), at.bus, pinned.get(pin.name, ()))
        for pin, at in zip(filled, places, strict=True)
    )
    common = {key: fields[key] for key in ("name", "points", "sections", "crossing", "positions_m")}
    return Station(**common, evaluators=evaluators, plan=plan, fewest=found.fewest)


class _Whole:
    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields
        self._sections: dict[str, Section] = {each.name: each for each in fields["sections"]}
        self.names = list(self._sections)
        self._place = {name: at for at, name in enumerate([*fields["points"], *self.names])}
        self._outputs: tuple[str, ...] | None = fields["named_outputs"]
        crossing: Crossing | None = fields["crossing"]
        self._crossing = (*crossing.approaches, crossing.island) if crossing else ()
        self._check_sections()
        self._check_points()
        self._check_crossing()
        self._check_outputs()

    def parts(self, pins: Sequence[Pin]) -> list[Part]:
        parts = [self._pinned(pin) for pin in pins]
        placed = {name for part in parts for name in part.sections}
        if len(holders := [p.name for p in pins if set(p.sections) & set(self._crossing)]) > 1:
            cause = f"{listed(self._crossing)} make the crossing, and must share one evaluator"
            raise SiteError((TABLE, holders[1], "sections"), cause)
        for name in self.names:
            if name not in placed:
                parts.append(self._part(self._crossing if name in self._crossing else (name,)))
                placed.update(parts[-1].sections)
        return parts

    def named(self, evaluators: list[list[str]], pins: Sequence[Pin]) -> list[Pin]:
        """A pin for each evaluator. What the file pins keeps its place, and the rest follows it."""
        given = {pin.sections[0]: pin for pin in pins}
        taken = {folded(pin.name) for pin in pins}
        names = (name for number in count(1) if folded(name := f"E{number}") not in taken)
        found = []
        for sections in sorted(map(self._in_order, evaluators), key=lambda s: self._place[s[0]]):
            pin = next((given[s] for s in sections if s in given), None) or Pin(next(names), ())
            ordered = _once(
                [*pin.sections, *(s for s in self._crossing if s in sections), *sections]
            )
            inputs = _once([*pin.points, *self._points(pin.sections), *self._points(sections)])
            found.append(replace(pin, sections=ordered, points=inputs))
        return sorted(found, key=lambda pin: (len(pin.name), pin.name))

    def site(self, pin: Pin, address: Address, alone: bool) -> Site:
        chosen = self._fields["chosen"]
        units = dict(zip(("unit_a", "unit_b"), address.units, strict=True))
        suffix = "" if alone else f" {pin.name}"
        room = MAX_SITE_NAME_BYTES - len(suffix.encode())
        return self._site(
            pin.sections,
            pin.points,
            crossed=bool(set(self._crossing) & set(pin.sections)),
            name=self._fields["name"].encode()[:room].decode(errors="ignore").rstrip() + suffix,
            named_outputs=self._named_outputs(pin, alone),
            chosen=chosen | {"office": chosen.get("office", {}) | units},
        )

    def guests(self, pins: Sequence[Pin]) -> dict[str, tuple[int, int]]:
        """The controller's units, by the evaluator whose bus it shares."""
        controller = self._fields.get("controller")
        return {
            p.name: controller.units for p in pins if controller and self._crossing[0] in p.sections
        }

    def trial(self, names: Sequence[str], *, crossed: bool = False) -> Site:
        """These sections alone, so that the firmware's own rules judge them."""
        return self._site(names, self._points(names), crossed=crossed, named_outputs=None)

    def _site(
        self, names: Sequence[str], points: Sequence[str], *, crossed: bool, **changes: object
    ) -> Site:
        fields: dict[str, Any] = self._fields | changes
        positions = fields["positions_m"]
        fields["points"] = tuple(points)
        fields["sections"] = tuple(self._sections[name] for name in names)
        fields["positions_m"] = {point: positions[point] for point in points if positions}
        return Site(**{k: v for k, v in fields.items() if crossed or k not in _WITH_THE_CROSSING})

    def _named_outputs(self, pin: Pin, alone: bool) -> tuple[str, ...] | None:
        """A sole evaluator keeps the list as it is written, and so its site id."""
        shown = self._outputs_of(pin.sections)
        for name in pin.outputs:
            if name not in (shown or ()):
                cause = f"{name} must be on this evaluator, and in `outputs` at the top of the file"
                raise SiteError((TABLE, pin.name, "outputs"), cause)
        if shown is None or self._outputs is None:
            return None
        if alone and _once([*self._outputs, *shown])[: len(pin.outputs)] == pin.outputs:
            return self._outputs
        return _once([*pin.outputs, *shown])

    def _outputs_of(self, sections: Sequence[str]) -> tuple[str, ...] | None:
        """The crossing's pair comes first, so that no section that joins later can move it."""
        if self._outputs is None:
            return None
        crossing = [CROSSING] if set(self._crossing) & set(sections) else []
        return (*crossing, *(name for name in sections if name in self._outputs)) or None

    def _in_order(self, names: Iterable[str]) -> list[str]:
        return sorted(set(names), key=self._place.__getitem__)

    def _points(self, sections: Iterable[str]) -> list[str]:
        return self._in_order(p for name in sections for p in self._sections[name].points)

    def _part(self, sections: Sequence[str]) -> Part:
        """Unless `outputs` says otherwise, the crossing's output stands in for its island's."""
        shown = sections if self._outputs is None else self._outputs_of(sections) or ()
        return Part(tuple(sections), frozenset(self._points(sections)), len(shown))

    def _pinned(self, pin: Pin) -> Part:
        crossed = set(self._crossing) & set(pin.sections)
        part = self._part(_once([*pin.sections, *(self._crossing if crossed else ())]))
        load = load_of([part])
        for needs, has, what in (
            (load.inputs, FULL.inputs, f"inputs ({', '.join(self._in_order(part.points))})"),
            (load.sections, FULL.sections, "sections"),
            (load.pairs, FULL.pairs, "relay pairs"),
        ):
            if needs > has:
                cause = (
                    f"{listed(part.sections)} need {needs} {what}, and an evaluator has {has}; "
                    "take a section off this list, and the split will find it a place"
                )
                raise SiteError((TABLE, pin.name, "sections"), cause)
        return part._replace(pinned=True, closed=pin.closed)

    def _check_sections(self) -> None:
        if not self.names:
            raise SiteError(("sections",), "there must be at least one")
        for name, section in self._sections.items():
            for side in ("enter_forward", "enter_backward"):
                for point in getattr(section, side):
                    if point not in self._fields["points"]:
                        raise SiteError(("sections", name, side), f"unknown point {point}")
            if not section.points:
                cause = "it has no counting point, so it would never see a train"
                raise SiteError(("sections", name), cause)
            if (points := len(set(section.points))) > FULL.inputs:
                cause = (
                    f"no evaluator can hold {name}: it has {points} counting points, and an "
                    f"evaluator has {FULL.inputs} inputs. Divide it into sections of at most "
                    f"{FULL.inputs} points, with a new counting point between its turnouts"
                )
                raise SiteError(("sections", name), cause)
            self.trial([name])

    def _check_points(self) -> None:
        bounded: dict[str, list[str]] = {point: [] for point in self._fields["points"]}
        for name, section in self._sections.items():
            for point in section.points:
                bounded[point].append(name)
        for point, names in bounded.items():
            if not names:
                cause = f"{point} bounds no section, so its axles would go uncounted"
                raise SiteError(("points",), cause)
            if len(names) > (most := settings.MAX_SECTIONS):
                cause = f"{point} bounds {len(names)} sections, and a point may bound {most}"
                raise SiteError(("sections", names[most]), cause)

    def _check_crossing(self) -> None:
        if not self._crossing:
            return
        for name in self._crossing:
            if name not in self._sections:
                key = "island" if name == self._crossing[-1] else "approaches"
                raise SiteError((CROSSING, key), f"unknown section {name}")
        if len(points := self._points(self._crossing)) > FULL.inputs:
            cause = (
                f"no evaluator can hold {listed(self._crossing)}: they have {len(points)} counting "
                f"points. A crossing is approach, island and approach in a row, on {FULL.inputs} "
                "points; make each turnout a section of its own, beyond the approaches"
            )
            raise SiteError((CROSSING, "approaches"), cause)
        self.trial(_once(self._crossing), crossed=True)

    def _check_outputs(self) -> None:
        outputs = self._outputs or ()
        if self._outputs == () and not self._crossing:
            raise SiteError(("outputs",), "name at least one section, or leave this out")
        for at, name in enumerate(outputs):
            if name not in self._sections and not (name == CROSSING and self._crossing):
                raise SiteError(("outputs",), f"unknown section {name}")
            if name in outputs[:at]:
                raise SiteError(("outputs",), f"{name} is named twice")
        if (pairs := self._part(self._crossing).pairs) > FULL.pairs:
            cause = (
                f"no evaluator can hold {listed(self._crossing)} with the crossing: they need "
                f"{pairs} relay pairs, and a Pico has {FULL.pairs}. Take one of them off this list"
            )
            raise SiteError(("outputs",), cause)


def _once(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
