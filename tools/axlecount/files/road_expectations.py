"""What a scenario may expect of a crossing with a controller."""

from axlecount.files.toml import Table
from axlecount.firmware.tables import codes
from axlecount.model.controller import OWN, Controller
from axlecount.model.road import LIGHTS, POSITIONS
from axlecount.track.scenario import Expectation

KEYS = ("signal", "barrier", "aspect", "signals", "barriers", "indicator", "controller_fault")

_FAULT_NAMES = ("none", *(fault.name for fault in codes.FAULTS.values()))


def expected(table: Table, controller: Controller | None, time_us: int) -> list[Expectation]:
    table.only("at_s", *KEYS)
    if not controller:
        raise table.error("the site has no [controller]", next(key for key in KEYS if key in table))
    if ("aspect" in table) != (("signal" in table) != ("barrier" in table)):
        raise table.error("give one signal or one barrier, and its aspect")
    found: list[tuple[str, str, str]] = []
    for one, names, quantity, aspects in (
        ("signal", controller.signals, "light", LIGHTS),
        ("barrier", controller.barriers, "position", POSITIONS),
    ):
        every = f"{one}s"
        if not names and (one in table or every in table):
            raise table.error(f"the crossing has no {every}", one if one in table else every)
        if one in table:
            found.append((table.choice(one, names), quantity, table.choice("aspect", aspects)))
        if every in table:
            found += [(name, quantity, table.choice(every, aspects)) for name in names]
    if "indicator" in table:
        found.append(("driver's", "indicator", table.choice("indicator", codes.INDICATOR_NAMES)))
    if "controller_fault" in table:
        found.append((OWN, "fault", table.choice("controller_fault", _FAULT_NAMES)))
    return [Expectation(time_us, *each) for each in found]
