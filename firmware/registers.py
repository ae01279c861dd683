"""The Modbus register map. The host tools import this.

The status block and the log are input registers.
A value of 30 bits takes two registers, high word first. Bit n of a mask is the site's n-th point,
section or output.

The status block and the log hold only the numbers of map version 1, so that its clients go on
working: a newer fault or result shows there as the nearest older one. The detail block and the
full log have the exact numbers.
"""

MAP_VERSION = 1
REGISTER_BITS = 16
REGISTER_MASK = 0xFFFF

VERSION = 0
CHANNEL = 1  # 0 is A, 1 is B
FIRMWARE_ID = 2  # two registers
SITE_ID = 4  # two
BOOT = 6  # two; drawn at random at each start
UPTIME = 8  # two; in cycles of 10 ms, modulo 2**30
LOG_NEXT = 10  # two; the sequence number that the next event will get
RELEASE = 12  # 10000 * major + 100 * minor + patch
FLAGS = 13
CYCLE_US = 14  # the last cycle's work
WORST_CYCLE_US = 15  # since the start
DAMPED = 16  # mask of points
DRIVEN = 17  # mask of outputs
RELAYS_UP = 18  # mask of outputs, as read back
CROSSING_OPEN = 19  # 1 if both channels let the road open
FAULTS = 20  # eight; four bits a fault code, lowest first: the mask of its subjects
FAULTS_PER_REGISTER = 4
SUBJECT_BITS = 4

FLAG_HALTED = 1
FLAG_TEST_MODE = 2
FLAG_REMOTE_RESET = 4  # the board has a site key
FLAG_DETAIL = 8  # the board has the detail block and the full log
PAIRS_SHIFT = 8  # the high byte of FLAGS is the board's number of relay pairs

SECTIONS = 28
SECTION_SIZE = 12
STATE = 0
AXLES = 1
DIRECTION = 2  # of the last axle counted at one of its points
LAST_EVENT = 3
IN_DOUBT = 4  # mask of points
CAUSE = 5  # the fault that disturbed it
CAUSE_SUBJECTS = 6
REFUSALS = 7  # three: what a conditional, preparatory or direct reset would get now
RESET_RESULT = 10  # of the last request
RESET_REQUESTS = 11  # since the start, modulo 65536

POINTS = 76
POINT_SIZE = 7
FORWARD_TOTAL = 0  # two
BACKWARD_TOTAL = 2  # two
PASSAGE_AXLES = 4  # of the last passage that has ended
PASSAGE_KMH = 5
PASSAGE_DIRECTION = 6

STATUS_SIZE = 104

# The detail block. Its addresses count from DETAIL; every application has the first six.
DETAIL = 256
APPLICATION = 0
FULL_LOG_NEXT = 1  # two
OVERRUNS = 3  # cycles whose work took longer than a cycle, since the start, up to 65,535
RECENT_CYCLE_US = 4  # the worst cycle's work in the last 10 to 20 s
SUPPLY_PERMILLE = 5  # of the nominal supply
ALL_FAULTS = 6  # twelve, for the codes up to 47; laid out as FAULTS

SECTION_DETAILS = 18
SECTION_DETAIL_SIZE = 10
DOUBT = 0  # at all its points together
BLIND = 1  # mask of points that may have missed wheels during a fault or with the power off
UNSWEPT = 2  # mask of points that a sweep has still to cross
LIFTED = 3  # 1 while the restriction is lifted
EXACT_CAUSE = 4
EXACT_RESULT = 5
EXACT_REFUSALS = 6  # four: what a conditional, preparatory or direct reset, or a lift, would get

POINT_DETAILS = 58
POINT_DETAIL_SIZE = 6
SPIKES = 0  # these four count from the start, modulo 65,536
TOUCHES = 1  # doubtful patterns with no train about
DOUBTS = 2  # all doubtful patterns
PASSAGES = 3
OVERLAP_MM = 4  # mean of the last passage that could be measured
PULSE_RATIO = 5  # likewise: s2's pulse in thousandths of s1's

DETAIL_SIZE = 82

# One event of the log
EVENT_SIZE = 8
EVENT_SEQUENCE = 0  # two; from 0 at each start, modulo 2**30
EVENT_UPTIME = 2  # two
EVENT_KIND = 4
EVENT_SUBJECT = 5
EVENT_FIRST = 6
EVENT_SECOND = 7
LOG_EVENTS = 128  # a channel keeps this many
LOG = 4096  # the event with sequence number n starts at LOG + EVENT_SIZE * (n % LOG_EVENTS)
FULL_LOG = 8192  # laid out as LOG, with sequence numbers of its own
SOURCE_SHIFT = 8  # in a reset event's first value
DIRECTION_SHIFT = 14  # in a passage event's second value

# Holding registers, for a remote reset
DRAW = 0  # write 1 for a new challenge; reads 1 while that is open
CHALLENGE = 1
CHALLENGE_SIZE = 8
VERDICT = 9  # on the last request's signature: a reset result, PENDING if it was passed on
READABLE_SIZE = 10
REQUEST = 16  # written in one go: the section's index, the kind, the challenge, the signature
REQUEST_SIZE = 26
CHALLENGE_LIFE_MS = 5000
KEY_BYTES = 32

# The signature is HMAC-SHA-256 of these 16 bytes, the site id in 4, the channel in 4, and the
# request's first 20. All numbers have their high byte first.
SIGNED_PREFIX = b"axlecount reset1"
