"""Saves and restores everything that can be reached from some objects, knowing nothing of them.

A channel allocates nothing in service, so its whole state is the contents of its buffers and
lists and the values of its attributes.
"""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LEFT_ALONE = ("module", "type", "function", "bound_method", "closure")


def _attributes(each: object) -> "dict[str, Any]":
    return {} if type(each).__name__ in _LEFT_ALONE else getattr(each, "__dict__", {})


def reachable(root: object) -> "list[Any]":
    found: dict[int, Any] = {}
    waiting = [root]
    while waiting:
        each = waiting.pop()
        if id(each) not in found:
            found[id(each)] = each
            if isinstance(each, (list, tuple)):
                waiting += each
            else:
                waiting += (each if isinstance(each, dict) else _attributes(each)).values()
    return list(found.values())


class Saved:
    def __init__(self, root: object) -> None:
        every = reachable(root)
        buffers: list[Any] = [e for e in every if isinstance(e, (array, bytearray, list))]
        self._contents = [(each, each[:]) for each in buffers]
        self._attributes = [(each, dict(_attributes(each))) for each in every if _attributes(each)]

    def restore(self) -> None:
        for owner, contents in self._contents:
            owner[:] = contents
        for owner, attributes in self._attributes:
            for name in [name for name in _attributes(owner) if name not in attributes]:
                delattr(owner, name)
            for name, value in attributes.items():
                setattr(owner, name, value)
