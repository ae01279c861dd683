"""Visits every state of crossing_world.py, first with no fault and then with each one in turn.

The arguments are the demands that may come and go, as in `train,hand`, and then the faults.
It prints a line of JSON for each: the fault, the states, and a shortest way to each hazard found.
"""

import hashlib
import json
import sys

from crossing_world import FAULTY, HAND, HOLD, KEY, TRAIN, World

_EVENTS = {"wait": None, "train": TRAIN, "hand": HAND, "hold": HOLD, "fault": FAULTY, "key": KEY}


def _digest(state: bytearray) -> int:
    """Two of a million states share one with a chance of less than 1 in 100,000."""
    return int.from_bytes(hashlib.sha256(state).digest()[:7], "little")


def explore(
    world: World, starts: list, first_events: "list[str] | None", events: "list[str]", known: set
) -> "tuple[set, list, list]":
    """Returns the digests of the new states, the ways to hazards, and the states if faultless."""
    data, seen, found, reached = world.memory.data, set(), {}, []
    while starts:
        following = []
        for state, way in starts:
            data[:] = state
            for event in first_events or [each for each in events if world.allows(_EVENTS[each])]:
                data[:] = state
                for hazard in world.step(_EVENTS[event]):
                    found.setdefault(hazard, (way, event))
                digest = _digest(data)
                if digest not in seen and digest not in known:
                    seen.add(digest)
                    following.append((bytes(data), (way, event)))
        reached += [] if world.fault else following
        starts, first_events = following, None
    return seen, [(hazard, _unwound(way)) for hazard, way in found.items()], reached


def _unwound(way: "tuple | None") -> "list[str]":
    return _unwound(way[0]) + [way[1]] if way else []


def main(demands: str, *faults: str) -> None:
    with open("site.json") as file:
        world = World(json.load(file))
    events = ["wait", "key", "fault"] + demands.split(",")
    known, found, sound = explore(world, [(bytes(world.memory.data), None)], None, events, set())
    print(json.dumps(["", len(known), found]))
    for fault in faults:
        world.fault = fault
        seen, found, _ = explore(world, sound, ["fault"], events, known)
        print(json.dumps([fault, len(seen), found]))


main(*sys.argv[1:])
