"""Every event of a channel's log, and what its three words mean: subject, first and second."""

from . import states
from .faults import FAULTS, OF_DEMAND, OF_POINT, OF_SECTION
from .results import RESULT_NAMES
from .rows import Event, Value, rows_of

SOURCE_SHIFT = 8  # in a reset event's first word
DIRECTION_SHIFT = 14  # in a passage event's second
OF_THE_FAULT = -1  # the kind of subject that the event's fault has

EVENTS: dict[int, Event] = {}
_base = rows_of(EVENTS, Event, runs_in=(states.EVALUATOR, states.CONTROLLER))
_evaluator = rows_of(EVENTS, Event, runs_in=(states.EVALUATOR,))
_controller = rows_of(EVENTS, Event, runs_in=(states.CONTROLLER,))

_SECTION = Value("section", "subject", one_of=OF_SECTION)
_POINT = Value("point", "subject", one_of=OF_POINT)
_FAULT = (
    Value("code", "subject"),
    Value("fault", "subject", "its name", names={code: row.name for code, row in FAULTS.items()}),
    Value("subjects", "first", set_of=OF_THE_FAULT))

EVENT_START = _base(1, "start", title=("start of a channel", "csatorna indulása"), values=(
    Value("cause", "first", names=states.START_NAMES),
    Value("detail", "second", "the fault that ended the last run")))
EVENT_STATE = _evaluator(2, "state", title=("state of a section", "szakasz állapota"), values=(
    _SECTION,
    Value("state", "first", names=states.STATE_NAMES),
    Value("axles", "second")))
EVENT_FAULT = _base(3, "fault", title=("fault", "hiba"), values=_FAULT)
EVENT_FAULT_GONE = _base(4, "fault_gone", title=("fault gone", "hiba megszűnése"), values=_FAULT)
EVENT_RESET = _evaluator(5, "reset", title=("reset", "alapba állítás"), values=(
    _SECTION,
    Value("reset", "first", bits=range(SOURCE_SHIFT), names=states.RESET_NAMES),
    Value("source", "first", bits=range(SOURCE_SHIFT, 16), names=states.SOURCE_NAMES),
    Value("result", "second", "[its code](#results-of-a-reset)", names=RESULT_NAMES)))
EVENT_PASSAGE = _evaluator(6, "passage", title=("passage", "elhaladás"), values=(
    _POINT,
    Value("axles", "first"),
    Value("speed_kmh", "second", bits=range(DIRECTION_SHIFT)),
    Value("direction", "second", bits=range(DIRECTION_SHIFT, 16), names=states.DIRECTION_NAMES)))
EVENT_LONE_PULSE = _evaluator(7, "lone_pulse", title=("lone pulse", "átfedés nélküli impulzus"), values=(
    _POINT,
    Value("system", "first", names={1: "s1", 2: "s2"})))
EVENT_CROSSING = _evaluator(8, "crossing", title=("crossing output", "útátjáró-kimenet"), values=(
    Value("open", "first", "1 if the road may open", is_flag=True),))
EVENT_DOUBT = _evaluator(9, "doubt", title=("doubt", "kétség"), values=(
    _POINT,
    Value("pattern", "first", names=states.PATTERN_NAMES),
    Value("axles", "second", "that it may hide")))
EVENT_DOUBT_LIFTED = _evaluator(10, "doubt_lifted", title=("doubt lifted", "kétség eloszlása"), values=(
    _SECTION,
    Value("proof", "first", names=states.PROOF_NAMES),
    Value("points", "second", set_of=OF_POINT)))
EVENT_SHAPE = _evaluator(11, "shape", title=("pulse shape", "impulzusalak"), values=(
    _POINT,
    Value("overlap_mm", "first", "of a passage"),
    Value("pulse_ratio_permille", "second")))

EVENT_ROAD = _controller(32, "road", title=("crossing controller", "sorompóvezérlő"), values=(
    Value("state", "first", names=states.ROAD_STATE_NAMES),))
EVENT_INDICATOR = _controller(33, "indicator", title=("driver's indicator", "ellenőrző jelző"), values=(
    Value("indicator", "first", names=states.INDICATOR_NAMES),))
EVENT_DEMAND = _controller(34, "demand", title=("demand to close", "lezárási igény"), values=(
    Value("demands", "first", set_of=OF_DEMAND),))
EVENT_KEY = _controller(35, "key", title=("controller's reset key", "a vezérlő alapba állító kulcsa"))

EVENT_NAMES = {code: event.name for code, event in EVENTS.items()}
