"""States and other short lists. Each has its names below it, in the order of their numbers."""

CHANNELS = ("A", "B")

# What a pair of channels runs
EVALUATOR = 0
CONTROLLER = 1
APPLICATION_NAMES = ("evaluator", "controller")

# Why a channel started
POWER_ON = 0
WATCHDOG = 1
CRASH = 2
START_NAMES = ("power_on", "watchdog", "crash")

# A section
DISTURBED = 0
OCCUPIED = 1
AWAITING_SWEEP = 2
CLEAR = 3
STATE_NAMES = ("disturbed", "occupied", "awaiting_sweep", "clear")

# The last thing that a section's counting points saw
LAST_UNKNOWN = 0  # nothing since power-up, or since a point was blind
LAST_NONE = 1  # nothing since a reset
LAST_OUT = 2
LAST_UNDEFINED = 3  # a pattern on both systems that could not be counted
LAST_IN = 4
LAST_LONE = 5  # a pulse on one system alone
LAST_NAMES = ("unknown", "none", "axle_out", "undefined_pattern", "axle_in", "lone_pulse")

# Doubt: how many axles may have been missed or miscounted
A_VEHICLE = 2  # two or more
DOUBT_NAMES = ("none", "one_axle", "vehicle")

# What a counting point saw between two idle times
PASSED = 0  # a wheel crossed. It leaves doubt only if brief pulses came with it.
LONE = 1  # one system pulsed, and the other stayed idle
TURNED = 2  # a wheel damped both, and left on the side that it came from
IMPOSSIBLE = 3  # both systems changed at once, or the speed changed faster than a train's can
TOO_LONG = 4  # both were damped for too long for a wheel at that speed
PATTERN_NAMES = ("passed", "lone_pulse", "turned_back", "impossible", "too_long")

# The lemma that found a section empty
BY_SUPERVISOR = 1
BY_FAST_TRAIN = 2
BY_SWEEP = 3  # not logged as such: the section's state tells of it
PROOF_NAMES = ("none", "neighbours", "fast_train")

FORWARD = 1
BACKWARD = 2
EITHER_WAY = FORWARD | BACKWARD
DIRECTION_NAMES = ("none", "forward", "backward")

# Kinds of reset. The last three take the same way through both channels.
CONDITIONAL = 1
PREPARATORY = 2
DIRECT = 3
CORRECTION = 4
LIFT = 5  # resets nothing: lifts the restriction for the next conditional reset
FROM_NEIGHBOURS = 6
RESET_NAMES = ("none", "conditional", "preparatory", "direct", "correction", "lift", "neighbours")

# Who asked for it
BY_KEY = 1
BY_OFFICE = 2
BY_EVALUATOR = 3
SOURCE_NAMES = ("none", "key", "office", "evaluator")

# A controller: the states of controller/sequence.py
STOPPED = 0
OPENING = 1
OPEN = 2
PRE_FLASH = 3
CLOSED = 4
FAILED = 5
DARK = 6
ROAD_STATE_NAMES = ("stopped", "opening", "open", "pre_flash", "closed", "failed", "dark")

# What the driver's indicator is told to show
NOT_PROTECTED = 0
PROTECTED = 1
PROTECTED_WITH_DEFECT = 2
INDICATOR_NAMES = ("not_protected", "protected", "defect")

# A controller channel's health: the worst severity among its faults
SOUND = 0
DEFECT = 1  # the crossing still protects the road. It ends when its cause does.
FAILURE = 2  # it closes as far as it can, but gives neither white nor protected until the key
STOP = 3  # the channel drives nothing until the key

# Who demands closing: a mask, so each name is that of a bit
BY_TRAIN = 1
BY_CABINET_A = 2
BY_CABINET_B = 4
BY_ROUTE = 8
BY_DESK = 16
DEMAND_NAMES = ("train", "cabinet_a", "cabinet_b", "route", "desk")
