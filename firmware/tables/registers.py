"""The Modbus registers that every channel has, and the evaluator's.

A value of 30 bits takes two registers, high word first. Bit n of a mask is the site's n-th point,
section or output.

The status block and the first log hold only the codes of map version 1, so that its clients go on
working: a later fault or result shows there as its `older` one. The detail block and the full log
have the exact codes.
"""

from . import states
from .rows import Block, listed

MAP_VERSION = 1
REGISTER_BITS = 16
REGISTER_MASK = 0xFFFF
LONGEST_READ = 125
RECORDS = 4  # of sections and of points, whether the site has so many or not
FAULTS_PER_REGISTER = 4
SUBJECT_BITS = 4

FLAG_HALTED = 1
FLAG_TEST_MODE = 2
FLAG_REMOTE_RESET = 4
FLAG_DETAIL = 8
FLAG_LONG_DETAIL = 16
FLAG_CONTROLLER = 128
PAIRS_SHIFT = 8

# Input registers from 0: the status block

HEADER = Block()
VERSION = HEADER.at(0, f"of this map: {MAP_VERSION}")
CHANNEL = HEADER.at(1, listed(states.CHANNELS))
FIRMWARE_ID = HEADER.at(2, "", 2)
SITE_ID = HEADER.at(4, "as `axlecount check` prints it", 2)
BOOT = HEADER.at(6, "drawn at random at each start", 2)
UPTIME = HEADER.at(8, "cycles of 10 ms, modulo 2³⁰", 2)
LOG_NEXT = HEADER.at(10, "the next sequence number of the first log", 2)
RELEASE = HEADER.at(12, "10000 × major + 100 × minor + patch")
FLAGS = HEADER.at(13, f"{FLAG_HALTED} halted, {FLAG_TEST_MODE} test mode, {FLAG_REMOTE_RESET} has a site key, {FLAG_DETAIL} has the detail block and the full log, {FLAG_LONG_DETAIL} that block has {LONGEST_READ} registers, {FLAG_CONTROLLER} is a controller; the high byte is the number of relay pairs")
CYCLE_US = HEADER.at(14, "the last cycle's work; 0 on the bench")
WORST_CYCLE_US = HEADER.at(15, "since the start")
DAMPED = HEADER.at(16, "mask of an evaluator's points")
DRIVEN = HEADER.at(17, "mask of outputs")
RELAYS_UP = HEADER.at(18, "mask of outputs, as read back")

SECTION = Block()
STATE = SECTION.at(0, listed(states.STATE_NAMES))
AXLES = SECTION.at(1, "")
DIRECTION = SECTION.at(2, "of the last axle: " + listed(states.DIRECTION_NAMES))
LAST_EVENT = SECTION.at(3, listed(states.LAST_NAMES))
IN_DOUBT = SECTION.at(4, "mask of points that may have missed an axle; `unproved` in JSON")
CAUSE = SECTION.at(5, "the fault that disturbed it")
CAUSE_SUBJECTS = SECTION.at(6, "mask")
REFUSALS = SECTION.at(7, "the [result](#results-of-a-reset) that a conditional, preparatory and direct reset would get; up to 160 ms old", 3)
RESET_RESULT = SECTION.at(10, "of the last request")
RESET_REQUESTS = SECTION.at(11, "since the start, modulo 65,536")
SECTION_SIZE = SECTION.size

POINT = Block()
FORWARD_TOTAL = POINT.at(0, "since the start, modulo 2³⁰", 2)
BACKWARD_TOTAL = POINT.at(2, "", 2)
PASSAGE_AXLES = POINT.at(4, "of the last passage that has ended")
PASSAGE_KMH = POINT.at(5, "its mean; 0 if no axle crossed without stopping")
PASSAGE_DIRECTION = POINT.at(6, "")
POINT_SIZE = POINT.size

STATUS = Block(HEADER.size)
CROSSING_OPEN = STATUS.at(19, "1 if both channels let the road open")
FAULTS = STATUS.at(20, "the mask of the subjects of fault c is in register c div 4, from bit 4 × (c mod 4)", 8)
SECTIONS = STATUS.at(28, f"{RECORDS} records of {SECTION_SIZE}", RECORDS * SECTION_SIZE)
POINTS = STATUS.at(76, f"{RECORDS} records of {POINT_SIZE}", RECORDS * POINT_SIZE)
STATUS_SIZE = STATUS.size

# Input registers from DETAIL: the detail block. It has room up to LONGEST_READ.

DETAIL = 256

DETAIL_HEADER = Block()
APPLICATION = DETAIL_HEADER.at(0, listed(states.APPLICATION_NAMES))
FULL_LOG_NEXT = DETAIL_HEADER.at(1, "the next sequence number of the full log", 2)
OVERRUNS = DETAIL_HEADER.at(3, "cycles whose work took over 10 ms, since the start, up to 65,535")
RECENT_CYCLE_US = DETAIL_HEADER.at(4, "the worst cycle's work in the last 10 to 20 s")
SUPPLY_PERMILLE = DETAIL_HEADER.at(5, "thousandths of the nominal supply")
DETAIL_HEADER_SIZE = DETAIL_HEADER.size

SECTION_DETAIL = Block()
DOUBT = SECTION_DETAIL.at(0, "in its books: " + listed(states.DOUBT_NAMES))
BLIND = SECTION_DETAIL.at(1, "mask of points that may have missed wheels during a fault or with the power off")
UNSWEPT = SECTION_DETAIL.at(2, "mask of points that a sweep has still to cross")
LIFTED = SECTION_DETAIL.at(3, "1 while the restriction is lifted")
EXACT_CAUSE = SECTION_DETAIL.at(4, "as `CAUSE`")
EXACT_RESULT = SECTION_DETAIL.at(5, "as `RESET_RESULT`")
EXACT_REFUSALS = SECTION_DETAIL.at(6, "as `REFUSALS`, then what a request to lift the restriction would get", 4)
SECTION_DETAIL_SIZE = SECTION_DETAIL.size

POINT_DETAIL = Block()
SPIKES = POINT_DETAIL.at(0, "cycles with a spike; this and the next three count from the start, modulo 65,536")
TOUCHES = POINT_DETAIL.at(1, "visits that counted no axle, with no train about")
DOUBTS = POINT_DETAIL.at(2, "all visits with doubt")
PASSAGES = POINT_DETAIL.at(3, "")
OVERLAP_MM = POINT_DETAIL.at(4, "how far a wheel damped both systems; the mean of the last passage that could be measured")
PULSE_RATIO = POINT_DETAIL.at(5, "s2's pulse in thousandths of s1's, likewise")
POINT_DETAIL_SIZE = POINT_DETAIL.size

DETAILS = Block(DETAIL_HEADER_SIZE)
ALL_FAULTS = DETAILS.at(6, "as `FAULTS`", 12)
SECTION_DETAILS = DETAILS.at(18, f"{RECORDS} records of {SECTION_DETAIL_SIZE}", RECORDS * SECTION_DETAIL_SIZE)
POINT_DETAILS = DETAILS.at(58, f"{RECORDS} records of {POINT_DETAIL_SIZE}", RECORDS * POINT_DETAIL_SIZE)
DETAIL_SIZE = DETAILS.size

# Input registers from LOG and from FULL_LOG: the last events, each log with its own sequence numbers

LOG = 4096
FULL_LOG = 8192
LOG_EVENTS = 128

EVENT = Block()
EVENT_SEQUENCE = EVENT.at(0, "from 0 at each start, modulo 2³⁰", 2)
EVENT_UPTIME = EVENT.at(2, "", 2)
EVENT_KIND = EVENT.at(4, "")
EVENT_SUBJECT = EVENT.at(5, "")
EVENT_FIRST = EVENT.at(6, "")
EVENT_SECOND = EVENT.at(7, "")
EVENT_SIZE = EVENT.size

# Holding registers, for a remote reset

CHALLENGE_SIZE = 8
SIGNATURE_SIZE = 16
CHALLENGE_LIFE_MS = 5000
KEY_BYTES = 32
# The signature is HMAC-SHA-256 of these 16 bytes, the site id in 4, the channel in 4, and the
# request up to its signature. All numbers have their high byte first.
SIGNED_PREFIX = b"axlecount reset1"

HOLDING = Block()
DRAW = HOLDING.at(0, "write 1 for a new challenge; reads 1 while it is open")
CHALLENGE = HOLDING.at(1, "", CHALLENGE_SIZE)
VERDICT = HOLDING.at(9, "on the last request's signature: a result, which is `pending` if it was passed on")
READABLE_SIZE = HOLDING.size
REQUEST = HOLDING.at(16, f"written at once: section index, kind, the challenge, the signature ({SIGNATURE_SIZE})", 2 + CHALLENGE_SIZE + SIGNATURE_SIZE)
REQUEST_SIZE = REQUEST.size
