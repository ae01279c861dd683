"""The one place that talks to SKiDL: parts and nets go in, a checked `Board` comes out."""

import contextlib
import logging
import logging.handlers
import os
import sys
import tempfile
from collections import Counter
from typing import Any, NewType
from unittest import mock

from axlecount.boards.reference import parts
from axlecount.boards.reference.netlist import Board, Component
from axlecount.boards.reference.parts import Kind

Net = NewType("Net", object)  # one of SKiDL's


def _import_skidl() -> Any:  # noqa: ANN401
    """Its import writes logs where it stands, and makes folders in the user's home."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),
        mock.patch.dict(os.environ, XDG_DATA_HOME=scratch, APPDATA=scratch),
    ):
        logger_class = logging.getLoggerClass()
        logging.disable(logging.WARNING)  # that KiCad's libraries are missing
        # Its own SPICE front end is not used, and would have matplotlib write a cache too.
        sys.modules["InSpice"] = None  # type: ignore[assignment]
        try:
            import skidl
        finally:
            del sys.modules["InSpice"]
            logging.disable(logging.NOTSET)
            logging.setLoggerClass(logger_class)
        for logger in (skidl.logger.rt_logger, skidl.logger.erc_logger):
            logger.stop_file_output()
            logger.handlers.clear()
    return skidl


skidl = _import_skidl()


class Sheet:
    def __init__(self, name: str) -> None:
        self.name = name
        self._circuit = skidl.Circuit()
        self._circuit.no_files = True
        self._circuit.check_tags = lambda: None  # every part has one; it misses the root's
        self._nets: dict[str, Any] = {}
        self._placed: list[tuple[Any, str, str, Kind]] = []
        self._counts = Counter[str]()

    def net(self, name: str, power: bool = False) -> Net:
        """`power` tells the rule check that a supply reaches the net through a passive part."""
        if name not in self._nets:
            self._nets[name] = skidl.Net(name, circuit=self._circuit)
        if power:
            self._nets[name].drive = skidl.POWER
        return Net(self._nets[name])

    def place(self, block: str, name: str, kind: Kind, wires: dict[str, Net | None]) -> None:
        """A pin wired to None is open on purpose. One left out fails the rule check."""
        if unknown := wires.keys() - {pin for _, pin, _ in kind.pins}:
            raise KeyError(f"{block}, {name}: {kind.number} has no pin {sorted(unknown)}")
        self._counts[kind.letter] += 1
        part = skidl.Part(
            tool=skidl.SKIDL,
            circuit=self._circuit,
            name=kind.number,
            ref_prefix=kind.letter,
            ref=f"{kind.letter}{self._counts[kind.letter]}",
            value=kind.value or kind.number,
            footprint=kind.footprint,
            description=f"{block}: {name}",
            tag=f"{block} {name}",
            pins=[
                skidl.Pin(num=number, name=pin, func=skidl.Pin.types[function.upper()])
                for number, pin, function in kind.pins
            ],
        )
        part.fields.update(Manufacturer=kind.maker, MPN=kind.number)
        for pin in part.pins:
            if pin.name in wires:
                net = wires[pin.name]
                pin.connect(self._circuit.NC if net is None else net)
        self._placed.append((part, block, name, kind))

    def finish(self) -> Board:
        heard = logging.handlers.BufferingHandler(10**6)
        heard.setLevel(logging.WARNING)
        loggers = (skidl.logger.rt_logger, skidl.logger.erc_logger)
        for logger in loggers:
            logger.addHandler(heard)
        try:
            self._circuit.ERC()
            kicad = self._circuit.generate_netlist(
                tool=skidl.KICAD9, do_backup=False, track_src=False, track_abs_path=False
            )
        finally:
            for logger in loggers:
                logger.removeHandler(heard)
        components = tuple(
            Component(part.ref, block, name, kind, self._wired(part))
            for part, block, name, kind in self._placed
        )
        complaints = tuple(record.getMessage() for record in heard.buffer)
        return Board(self.name, components, str(kicad), complaints)

    def _wired(self, part: Any) -> dict[str, str]:  # noqa: ANN401
        open_ = (None, self._circuit.NC)
        return {p.name: p.net.name for p in part.pins if all(p.net is not n for n in open_)}


class Block:
    """Parts that do one job together. Its own nets carry its name."""

    def __init__(self, sheet: Sheet, name: str) -> None:
        self.sheet = sheet
        self.name = name

    def net(self, name: str, power: bool = False) -> Net:
        return self.sheet.net(f"{self.name}.{name}".replace(".", "_"), power)

    def add(self, name: str, kind: Kind, *in_order: Net, **by_name: Net | None) -> None:
        """A pin's name may end in an underscore, where Python needs that."""
        pins = [pin for _, pin, _ in kind.pins[: len(in_order)]]
        wires: dict[str, Net | None] = dict(zip(pins, in_order, strict=True))
        wires |= {pin.rstrip("_"): net for pin, net in by_name.items()}
        self.sheet.place(self.name, name, kind, wires)

    def r(self, name: str, value: str, a: Net, b: Net, grade: str = "plain") -> None:
        self.add(name, parts.resistor(value, grade), a, b)

    def c(self, name: str, value: str, a: Net, b: Net) -> None:
        self.add(name, parts.capacitor(value), a, b)

    def terminal(self, name: str, **poles: Net) -> None:
        self.add(name, parts.terminal(*poles), **poles)
