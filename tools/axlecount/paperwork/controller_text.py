"""A crossing controller explained back to its engineer, and its part of the checklist."""

from collections.abc import Iterator

from axlecount.firmware.tables import codes
from axlecount.model.controller import Controller
from axlecount.words import counted, listed

Check = tuple[str, str]  # what to do, and what must follow


def described(controller: Controller) -> Iterator[str]:
    rule, barriers = controller.setting, controller.barriers
    size = f"{counted(len(controller.signals), 'road signal')}, {counted(len(barriers), 'barrier')}"
    yield f"\nCrossing controller: {size}. Site id {controller.id:08x}."
    yield f"  Signals, from lamp input 1 on: {listed(controller.signals)}."
    if barriers:
        yield f"  Barriers, from barrier input 1 on: {listed(barriers)}."
        yield f"  They start to close after {rule('pre_flash_s'):g} s of red."
        yield f"  If a second train comes while they rise, they {_second_train(controller)}."
        latest_s = rule("opening_limit_s") + rule("top_wait_s")
        if rule("second_train") == "wait" and latest_s > rule("pre_flash_s"):
            yield f"  Slow ones may then start to close as late as {latest_s:g} s after it."
    if rule("worked_by") == "route":
        delay = f"{rule('signal_delay_s'):g} s"
        yield f"  Route-worked: protected once it is proved closed, and after {delay} of red."
    else:
        yield "  Train-worked: protected as soon as every signal is proved red."
    if controller.holding:
        source = listed(controller.holding_sections or ["The holding input"], "or")
        yield f"  {source} keeps it closed for up to {rule('hold_limit_s'):g} s more."
    if rule("dark_after_s"):
        yield f"  After {rule('dark_after_s'):g} s of failure it is dark between trains."
    else:
        yield "  After a failure it shows red until the key is pressed."
    yield f"  Office bus: units {listed(map(str, controller.units))}."


def checks(controller: Controller) -> list[Check]:
    rule = controller.setting
    closing = "Reds in turn on every signal."
    if controller.barriers:
        closing += f" No barrier moves for {rule('pre_flash_s'):g} s; then all close."
    found = [
        ("Switch the controller's two boards off.", "Reds in turn on every signal. Not protected."),
        ("Switch them on, with the crossing's sections clear.", "White flashes on every signal."),
        ("Close it from key cabinet a, open it, and do the same from cabinet b.", closing),
    ]
    if rule("worked_by") == "route":
        delay = f"{rule('signal_delay_s'):g} s"
        found += [
            (f"{action}, then cancel that.", f"Protected after {delay} and no sooner; then white.")
            for action in ("Set a route over it", "Close it from the desk")
        ]
    found += [check for name in controller.signals for check in _signal(name)]
    found += [check for name in controller.barriers for check in _barrier(name)]
    if controller.barriers:
        found.append(("Close it while the barriers rise.", f"They {_second_train(controller)}."))
    if controller.holding:
        found.append(
            ("Occupy the holding section, with the road open and with it closed.", "It stays so.")
        )
    return [
        *found,
        (
            "Open the clear line from the evaluator. Restore it, and press the key.",
            f"It closes. Not protected, with fault {codes.CONTACTS_EQUAL}.",
        ),
        ("Switch the mains off.", f"It works on, with fault {codes.MAINS_LOST}."),
        (
            "With the road closed, unplug the link. Restore it, and press the key.",
            "Not protected at once. The reds stay on, and any barrier rises slowly.",
        ),
    ]


def _second_train(controller: Controller) -> str:
    if controller.setting("second_train") == "reverse":
        return "reverse"
    return f"reach the top and wait {controller.setting('top_wait_s'):g} s"


def _signal(name: str) -> Iterator[Check]:
    yield (
        f"With the road closed, disconnect one red of {name}, then the other too. Restore both, "
        "and press the key.",
        f"First a defect at {name}; then not protected, with fault {codes.NO_RED} at {name}.",
    )


def _barrier(name: str) -> Iterator[Check]:
    yield (
        f"Switch the motor of {name} off, and close the road. Restore it, and press the key.",
        f"Not protected, with fault {codes.BARRIER_NOT_DOWN} at {name}.",
    )
