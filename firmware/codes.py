"""Every number that leaves a channel: states, faults, reset results and log events.

The host tools import this module. Registers and stored journals carry the numbers, so a number
never changes its meaning.
"""

CHANNELS = ("A", "B")

# Section states
DISTURBED = 0
OCCUPIED = 1
AWAITING_SWEEP = 2
CLEAR = 3
STATE_NAMES = ("disturbed", "occupied", "awaiting_sweep", "clear")

# The last thing that a section's counting points saw
LAST_UNKNOWN = 0  # nothing since power-up
LAST_NONE = 1  # nothing since a reset
LAST_OUT = 2
LAST_UNDEFINED = 3  # one undefined pattern, too little for a vehicle
LAST_IN = 4
LAST_LONE = 5  # a lone pulse or a second undefined pattern: a vehicle may have entered uncounted
LAST_NAMES = ("unknown", "none", "axle_out", "undefined_pattern", "axle_in", "lone_pulse")

FORWARD = 1
BACKWARD = 2
DIRECTION_NAMES = ("none", "forward", "backward")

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
FAULT_SLOTS = 32

# A fault comes with a mask of four subjects. Faults in none of these lists have the mask 1.
POINT_FAULTS = (POINT_LOOP, POINT_PATTERN, POINT_NOISE, LONE_PULSES, INPUT_STAGE, COUNTS_DIFFER)
SECTION_FAULTS = (BELOW_ZERO, OVERFLOW, VERDICTS_DIFFER, PEER_DISTURBED)
OUTPUT_FAULTS = (RELAY_STUCK_UP, RELAY_STUCK_DOWN)

# Kinds of reset. The ±1 correction takes the same way through both channels.
CONDITIONAL = 1
PREPARATORY = 2
DIRECT = 3
CORRECTION = 4
RESET_NAMES = ("none", "conditional", "preparatory", "direct", "correction")

# Who asked for it
BY_KEY = 1
BY_OFFICE = 2
BY_EVALUATOR = 3
SOURCE_NAMES = ("none", "key", "office", "evaluator")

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

# Why a channel started
POWER_ON = 0
WATCHDOG = 1
CRASH = 2
START_NAMES = ("power_on", "watchdog", "crash")

# Log events                  subject      first value              second value
EVENT_START = 1  #            0            why it started           the board's detail
EVENT_STATE = 2  #            section      new state                axles
EVENT_FAULT = 3  #            fault        mask of new subjects     0
EVENT_FAULT_GONE = 4  #       fault        mask of its subjects     0
EVENT_RESET = 5  #            section      kind + 256 * source      result
EVENT_PASSAGE = 6  #          point        axles                    km/h + 16384 * direction
EVENT_LONE_PULSE = 7  #       point        system (1 or 2)          0
EVENT_CROSSING = 8  #         0            1 open, 0 closed         0
EVENT_NAMES = (
    "none",
    "start",
    "state",
    "fault",
    "fault_gone",
    "reset",
    "passage",
    "lone_pulse",
    "crossing",
)
