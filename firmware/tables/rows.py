"""The kinds of row that the tables have."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

ALL_BITS = range(16)
Names = Sequence[str] | Mapping[int, str]  # by number


@dataclass(frozen=True)
class Words:
    en: str
    hu: str


@dataclass(frozen=True)
class Fault:
    code: int
    name: str
    severity: int
    of: int  # the kind of its subjects
    runs_in: tuple[int, ...]  # applications
    unit: Words  # to replace
    cause: Words
    remedy: Words
    older: int = 0

    def in_english(self) -> tuple[str, str, str]:
        return self.unit.en, self.cause.en, self.remedy.en


@dataclass(frozen=True)
class Result:
    code: int
    name: str
    cause: Words
    remedy: Words | None = None  # of a refusal
    older: int = 0


@dataclass(frozen=True)
class Value:
    """One key of an event's details. It is a plain number unless one of the last four is given."""

    key: str
    word: str  # of the event: subject, first or second
    meaning: str = ""
    bits: range = ALL_BITS
    is_flag: bool = False
    names: Names | None = None
    one_of: int | None = None  # a kind of subject, by its index
    set_of: int | None = None  # or a mask of them


@dataclass(frozen=True)
class Event:
    code: int
    name: str
    runs_in: tuple[int, ...]
    title: Words
    values: tuple[Value, ...] = ()


Row = TypeVar("Row", Fault, Result, Event)
_WORDED = ("unit", "cause", "remedy", "title")


def rows_of(table: dict[int, Row], kind: type[Row], **shared: object) -> Callable[..., int]:
    """Gives a function that adds a row to the table, and returns its code."""

    def add(*columns: Any, **named: Any) -> int:  # noqa: ANN401
        named |= {key: Words(*named[key]) for key in _WORDED if key in named} | shared
        new = kind(*columns, **named)
        if any(new.code == old.code or new.name == old.name for old in table.values()):
            raise ValueError(f"{new.code} {new.name}: this code or name is taken")
        table[new.code] = new
        return new.code

    return add


def by_code(table: Mapping[int, Row], column: Callable[[Row], int], gap: int) -> bytes:
    """One column, for the firmware to index."""
    return bytes(column(table[n]) if n in table else gap for n in range(max(table) + 1))


def listed(names: Names) -> str:
    """For the manual."""
    numbered = names.items() if isinstance(names, Mapping) else enumerate(names)
    return ", ".join(f"{number} {name}" for number, name in numbered)


class Register(int):
    """Its address within its block."""

    block: "Block"
    size: int
    holds: str


class Block:
    """Some registers. A record that repeats for each section or point is a block too."""

    def __init__(self, start: int = 0) -> None:
        self.size = start

    def at(self, address: int, holds: str, size: int = 1) -> Register:
        if address < self.size:
            raise ValueError(f"register {address} is taken, or out of order: {holds}")
        register = Register(address)
        register.block, register.size, register.holds = self, size, holds
        self.size = address + size
        return register
