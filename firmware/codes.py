"""Every number that leaves a channel: states, faults, reset results and log events.

catalogue.py has their names. The host tools import this module. Registers and stored journals carry
the numbers, so a number never changes its meaning.
"""

CHANNELS = ("A", "B")

# What a pair of channels runs
EVALUATOR = 0
CONTROLLER = 1

# Section states
DISTURBED = 0
OCCUPIED = 1
AWAITING_SWEEP = 2
CLEAR = 3

# The last thing that a section's counting points saw
LAST_UNKNOWN = 0  # nothing since power-up, or since a point was blind
LAST_NONE = 1  # nothing since a reset
LAST_OUT = 2
LAST_UNDEFINED = 3  # a pattern on both systems that could not be counted
LAST_IN = 4
LAST_LONE = 5  # a pulse on one system alone

# Doubt: how many axles may have been missed or miscounted
A_VEHICLE = 2  # two or more

# What a counting point saw between two idle times
PASSED = 0  # a wheel crossed. It leaves doubt only if brief pulses came with it.
LONE = 1  # one system pulsed, and the other stayed idle
TURNED = 2  # a wheel damped both, and left on the side that it came from
IMPOSSIBLE = 3  # both systems changed at once, or the speed changed faster than a train's can
TOO_LONG = 4  # both were damped for too long for a wheel at that speed

# The lemma that found a section empty
BY_SUPERVISOR = 1
BY_FAST_TRAIN = 2
BY_SWEEP = 3  # not logged as such: the section's state tells of it

FORWARD = 1
BACKWARD = 2
EITHER_WAY = FORWARD | BACKWARD

# Faults. catalogue.py gives each its replaceable unit and remedy.
STARTING = 1
SUPPLY = 2
POINT_LOOP = 3
POINT_PATTERN = 4
POINT_NOISE = 5
LONE_PULSES = 6
INPUT_STAGE = 7
INPUT_TEST = 8
BELOW_ZERO = 9
OVERFLOW = 10
COUNTS_DIFFER = 11
VERDICTS_DIFFER = 12
LINK_SILENT = 13
WRONG_PEER = 14
OTHER_SITE = 15
OTHER_FIRMWARE = 16
PEER_RESTARTED = 17
PEER_DISTURBED = 18
RELAY_STUCK_UP = 19
RELAY_STUCK_DOWN = 20
KEY_STUCK = 21
CYCLE_LATE = 22
SAMPLER = 23
CLOCK = 24
MEMORY = 25
CONFIGURATION = 26
CODE = 27
KNOWN_ANSWER = 28
PROGRAM_FLOW = 29
EXCEPTION = 30
BOARD_FILES = 31
LOOP_CHATTER = 32
TOUCHES = 33
LONG_PULSE = 34
VETO = 35
TOO_SOON = 36
EVALUATOR_FAULT_CODES = 48  # the rest are the crossing controller's
FAULT_CODES = 64

# A fault comes with a mask of its subjects. Faults in none of these lists concern the channel.
WHOLE_CHANNEL = 1
POINT_FAULTS = (
    POINT_LOOP,
    POINT_PATTERN,
    POINT_NOISE,
    LONE_PULSES,
    INPUT_STAGE,
    COUNTS_DIFFER,
    LOOP_CHATTER,
    TOUCHES,
    LONG_PULSE,
)
SECTION_FAULTS = (BELOW_ZERO, OVERFLOW, VERDICTS_DIFFER, PEER_DISTURBED, VETO, TOO_SOON)
OUTPUT_FAULTS = (RELAY_STUCK_UP, RELAY_STUCK_DOWN)

# Kinds of reset. The last three take the same way through both channels.
CONDITIONAL = 1
PREPARATORY = 2
DIRECT = 3
CORRECTION = 4
LIFT = 5  # resets nothing: lifts the restriction for the next conditional reset
FROM_NEIGHBOURS = 6

# Who asked for it
BY_KEY = 1
BY_OFFICE = 2
BY_EVALUATOR = 3

# What became of it. catalogue.py puts each in words.
ACCEPTED = 0
ALREADY_CLEAR = 1
NOT_ALLOWED = 2
OWN_FAULT = 3
PEER_FAULT = 4
WHEEL_ON_POINT = 5
RECENT_WHEEL = 6
LAST_AXLE_IN = 7
LAST_LONE_PULSE = 8
AFTER_POWER_UP = 9
ONE_CHANNEL = 10
BUSY = 11
KEY_TOO_SHORT = 12
KEY_TOO_LONG = 13
REMOTE_OFF = 14
NO_CHALLENGE = 15
LATE = 16
FORGED = 17
PENDING = 18
NO_REQUEST = 19
VEHICLE_IN_DOUBT = 20
TRAIN_BEYOND = 21
AFTER_BLIND = 22
NO_DEAD_END = 23
AXLES_INSIDE = 24
MAY_STAND_ASTRIDE = 25
POINT_MAY_BE_DEAD = 26

# Why a channel started
POWER_ON = 0
WATCHDOG = 1
CRASH = 2

# Log events                  subject      first value              second value
EVENT_START = 1  #            0            why it started           the board's detail
EVENT_STATE = 2  #            section      new state                axles
EVENT_FAULT = 3  #            fault        mask of new subjects     0
EVENT_FAULT_GONE = 4  #       fault        mask of its subjects     0
EVENT_RESET = 5  #            section      kind + 256 * source      result
EVENT_PASSAGE = 6  #          point        axles                    km/h + 16384 * direction
EVENT_LONE_PULSE = 7  #       point        system (1 or 2)          0
EVENT_CROSSING = 8  #         0            1 open, 0 closed         0
EVENT_DOUBT = 9  #            point        pattern                  axles of doubt
EVENT_DOUBT_LIFTED = 10  #    section      proof                    mask of points
EVENT_SHAPE = 11  #           point        overlap in mm            s2's pulse in ‰ of s1's
