"""Runs the shipped functions on symbolic values, down every path.

A function is run again for each way that its branches can go. What the paths store and return is
then joined into one formula for each word, so the caller goes on with a single state.
"""

import builtins
import functools
import importlib.util
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import z3

from axlecount.firmware.tables import codes, registers
from axlecount.image.compile import SOURCES, Changed, source
from host_tests.evidence.proof import values
from host_tests.evidence.proof.values import Formula, Number, Value

_Outcome = tuple[list[Number], Any]  # all words, and what was returned


class Record:
    """Some words of the memory. An index past its end raises, as on a board."""

    def __init__(self, memory: "Memory", start: int, size: int) -> None:
        self._memory, self._places = memory, range(start, start + size)

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, index: int) -> Any:
        return self._memory.words[self._places[index]]

    def __setitem__(self, index: int, value: Number) -> None:
        self._memory.words[self._places[index]] = value


class Memory:
    """In place of the guarded memory."""

    def __init__(self) -> None:
        self.words: list[Number] = []

    def record(self, size: int) -> Record:
        self.words += [0] * size
        return Record(self, len(self.words) - size, size)

    step_record = record

    def holding(self, *settings: int) -> tuple[int, ...]:
        return tuple(map(int, settings))


class Execution:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._script: list[bool] = []  # the ways to go at the next branches
        self._taken: list[tuple[Formula, bool]] = []
        self._calls = 0
        self._known: dict[object, _Outcome] = {}  # what this function's earlier runs got of callees

    def joining(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def joined(*arguments: object) -> Any:
            self._calls += 1
            place = (self._calls, *(way for _, way in self._taken))
            if place not in self._known:
                self._known[place] = self._callee(lambda: function(*arguments))
            words, result = self._known[place]
            self._memory.words = list(words)
            return result

        return joined

    def run(self, function: Callable[[], Any]) -> Any:
        Value.decide = self._decide
        self._memory.words, result = self._callee(function)
        return result

    def _callee(self, function: Callable[[], Any]) -> _Outcome:
        caller = self._script, self._taken, self._calls, self._known
        self._known = {}
        outcome = self._paths(function, list(self._memory.words), [])
        self._script, self._taken, self._calls, self._known = caller
        return outcome

    def _paths(
        self, function: Callable[[], Any], start: list[Number], ways: list[bool]
    ) -> _Outcome:
        """All paths that begin with these ways."""
        self._memory.words, self._script, self._taken, self._calls = list(start), list(ways), [], 0
        result = function()
        words, taken = self._memory.words, self._taken
        for depth in reversed(range(len(ways), len(taken))):
            other_way = [way for _, way in taken[:depth]] + [False]
            other_words, other_result = self._paths(function, start, other_way)
            choose = functools.partial(values.chosen, taken[depth][0])
            words = list(map(choose, words, other_words))
            result = choose(result, other_result)
        return words, result

    def _decide(self, condition: Formula) -> bool:
        for earlier, way in self._taken:
            if earlier.eq(condition):
                return way
        if condition.num_args() and all(z3.is_false(each) for each in condition.children()):
            return bool(z3.is_true(z3.simplify(condition)))  # such as a mask that must be empty
        way = self._script.pop(0) if self._script else True
        self._taken.append((condition, way))
        return way


class Firmware:
    """The shipped modules, loaded apart from the host's own copy of them."""

    def __init__(self, changed: Changed = None) -> None:
        self._changed = changed or {}
        micropython = SimpleNamespace(const=lambda value: value, viper=lambda function: function)
        self._modules: dict[str, Any] = {
            "micropython": micropython,
            "uctypes": SimpleNamespace(addressof=None),
            "firmware.tables": SimpleNamespace(codes=codes, registers=registers),
        }
        self._builtins = vars(builtins) | dict.fromkeys(("ptr8", "ptr16", "ptr32"))
        self._builtins |= {"__import__": self._import, "min": values.least, "max": values.most}

    def module(self, name: str) -> Any:
        if name not in self._modules:
            path = name.replace(".", "/")
            is_package = (SOURCES / path).is_dir()
            path += "/__init__.py" if is_package else ".py"
            self._modules[name] = module = ModuleType(name)
            package = name if is_package else name.rpartition(".")[0]
            vars(module).update(__builtins__=self._builtins, __package__=package)
            exec(compile(self._changed.get(path) or source(path), path, "exec"), vars(module))
        return self._modules[name]

    def methods(self, package: str) -> Iterator[tuple[type, str]]:
        for name, module in self._modules.items():
            classes = (each for each in vars(module).values() if isinstance(each, type))
            for owner in (c for c in classes if c.__module__ == name and name.startswith(package)):
                found = (n for n, each in vars(owner).items() if isinstance(each, FunctionType))
                yield from ((owner, method) for method in list(found))

    def _import(self, name: str, scope: Any, _: Any, names: Any, level: int) -> Any:
        if not level:
            return self._modules.get(name) or __import__(name)
        module = self.module(importlib.util.resolve_name("." * level + name, scope["__package__"]))
        for each in (each for each in names if not hasattr(module, each)):
            setattr(module, each, self.module(f"{module.__name__}.{each}"))
        return module
