"""The numbers of codes.py in words. The host tools read this; a board shows only the numbers."""

from . import codes

# Each in the order of its numbers
APPLICATION_NAMES = ("evaluator", "controller")
STATE_NAMES = ("disturbed", "occupied", "awaiting_sweep", "clear")
LAST_NAMES = ("unknown", "none", "axle_out", "undefined_pattern", "axle_in", "lone_pulse")
DOUBT_NAMES = ("none", "one_axle", "vehicle")
PATTERN_NAMES = ("passed", "lone_pulse", "turned_back", "impossible", "too_long")
PROOF_NAMES = ("none", "neighbours", "fast_train")
DIRECTION_NAMES = ("none", "forward", "backward")
RESET_NAMES = ("none", "conditional", "preparatory", "direct", "correction", "lift", "neighbours")
SOURCE_NAMES = ("none", "key", "office", "evaluator")
START_NAMES = ("power_on", "watchdog", "crash")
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
    "doubt",
    "doubt_lifted",
    "shape",
)

_RESTART = "Restart the channel. If the fault returns, "

# code: (name, replaceable unit, cause, remedy)
FAULTS = {
    codes.STARTING: (
        "starting",
        "none",
        "the channel has started, and knows nothing of the track",
        "Check that the section is empty, then reset.",
    ),
    codes.SUPPLY: (
        "supply",
        "power supply",
        "the supply is out of tolerance",
        "Measure the supply; check battery, charger and fuse.",
    ),
    codes.POINT_LOOP: (
        "point_loop",
        "wheel sensor or its cable",
        "wire break, short circuit, or the sensor is off the rail",
        "Check the sensor's mounting, then measure both loop currents.",
    ),
    codes.POINT_PATTERN: (
        "point_pattern",
        "wheel sensor or its cable",
        "a pattern that no wheel makes: both systems at once, or an impossible turn or gap",
        "Look for a short between the systems' wires, metal over the sensor, or interference.",
    ),
    codes.POINT_NOISE: (
        "point_noise",
        "sensor cable",
        "so many spikes that a wheel could be missed",
        "Check the cable's screen, its terminals and its insulation from earth.",
    ),
    codes.LONE_PULSES: (
        "lone_pulses",
        "wheel sensor",
        "one system pulsed without the other as often in a row as the site's limit",
        "Damp each system with a test plate; adjust or replace the sensor.",
    ),
    codes.INPUT_STAGE: (
        "input_stage",
        "input board",
        "an input did not follow the test pulse",
        "Replace this channel's input board.",
    ),
    codes.INPUT_TEST: (
        "input_test",
        "input board",
        "the test pulse did not come, or did not end",
        "Check the test line; replace this channel's input board.",
    ),
    codes.BELOW_ZERO: (
        "below_zero",
        "wheel sensor",
        "more axles left the section than had entered",
        "Look for a vehicle put on the track, swapped systems or a sensor that misses wheels.",
    ),
    codes.OVERFLOW: (
        "overflow",
        "wheel sensor",
        "more than 65,535 axles are counted in the section",
        "Check that every exit of the section counts, and in the right direction.",
    ),
    codes.COUNTS_DIFFER: (
        "counts_differ",
        "input board",
        "the two channels counted differently at a point",
        "Compare both channels' totals with a known train; replace the wrong one's input board.",
    ),
    codes.VERDICTS_DIFFER: (
        "verdicts_differ",
        "input board",
        "the two channels disagree about a section",
        "Compare both channels' inputs and logs; replace the wrong one's input board.",
    ),
    codes.LINK_SILENT: (
        "link_silent",
        "link cable or the other channel",
        "no fresh message from the other channel",
        "Check that the other channel runs, then the link cable.",
    ),
    codes.WRONG_PEER: (
        "wrong_peer",
        "processor board or link cable",
        "both boards have the same letter, the link is looped back, or one is in test mode",
        "Fit one A and one B in the same mode, and check the link cable.",
    ),
    codes.OTHER_SITE: (
        "other_site",
        "processor board",
        "the other channel has a different site",
        "Flash both boards from the same site file.",
    ),
    codes.OTHER_FIRMWARE: (
        "other_firmware",
        "processor board",
        "the other channel has different firmware",
        "Flash both boards with the same release.",
    ),
    codes.PEER_RESTARTED: (
        "peer_restarted",
        "the other channel",
        "the other channel has restarted",
        "Read in its log why it started, and check its supply.",
    ),
    codes.PEER_DISTURBED: (
        "peer_disturbed",
        "the other channel",
        "the other channel holds the section disturbed",
        "Read the other channel's fault.",
    ),
    codes.RELAY_STUCK_UP: (
        "relay_stuck_up",
        "output relay",
        "a relay reads as up without drive: a welded contact, or a faulty drive or read-back",
        "Replace the relay of the channel whose read-back shows it up.",
    ),
    codes.RELAY_STUCK_DOWN: (
        "relay_stuck_down",
        "output relay",
        "a driven relay reads as down: an open coil, or a faulty drive or read-back",
        "Replace this channel's relay, and check its drive stage.",
    ),
    codes.KEY_STUCK: (
        "key_stuck",
        "reset key",
        "the reset key has been pressed for more than 6 s",
        "Release the key; check it and its wires for a short.",
    ),
    codes.CYCLE_LATE: (
        "cycle_late",
        "processor board",
        "the program stood still for more than a cycle",
        "If the fault returns, replace the board.",
    ),
    codes.SAMPLER: (
        "sampler",
        "processor board",
        "input samples were lost",
        "If the fault returns, replace the board.",
    ),
    codes.CLOCK: (
        "clock",
        "processor board",
        "the clock disagrees with the sampler or with the other channel",
        "Replace the board whose uptime runs wrong against a watch.",
    ),
    codes.MEMORY: (
        "memory",
        "processor board",
        "vital state changed by itself, or a memory cell failed its test",
        _RESTART + "replace the board.",
    ),
    codes.CONFIGURATION: (
        "configuration",
        "processor board",
        "the site's settings changed in memory",
        _RESTART + "replace the board.",
    ),
    codes.CODE: (
        "code",
        "processor board",
        "the program in memory differs from the one that was built",
        _RESTART + "flash the board again or replace it.",
    ),
    codes.KNOWN_ANSWER: (
        "known_answer",
        "processor board",
        "the counting code miscounted its test train",
        _RESTART + "replace the board.",
    ),
    codes.PROGRAM_FLOW: (
        "program_flow",
        "processor board",
        "a step of the cycle was skipped or repeated",
        _RESTART + "replace the board.",
    ),
    codes.EXCEPTION: (
        "exception",
        "processor board",
        "the program stopped on an error",
        _RESTART + "report it with the board's crash record.",
    ),
    codes.BOARD_FILES: (
        "board_files",
        "processor board",
        "the board's files are missing, damaged or from different builds",
        "Flash the board again.",
    ),
    codes.LOOP_CHATTER: (
        "loop_chatter",
        "wheel sensor or its cable",
        "the sensor's ok line dips again and again",
        "Look for a loose terminal, a cracked core or a sensor that shakes on the rail.",
    ),
    codes.TOUCHES: (
        "touches",
        "wheel sensor",
        "the point was damped with no axle counted, as often in a row as the site's limit",
        "Look for track work, loose metal or interference; then damp each system with a plate.",
    ),
    codes.LONG_PULSE: (
        "long_pulse",
        "none, or the wheel sensor",
        "a pulse too long for a wheel at that speed: a brake magnet, or a system that stuck",
        "Ask whether a train braked with its magnets down. If none did, test the sensor.",
    ),
    codes.VETO: (
        "veto",
        "firmware",
        "the counter found the section clear, and the monitor did not",
        "Look at the track before any reset, keep the log, and report it as a design fault.",
    ),
    codes.TOO_SOON: (
        "too_soon",
        "wheel sensor, or the site's positions",
        "an axle left the section sooner than any that had entered could have crossed it",
        "Look for a vehicle inside, or interference. Check the points' positions in the site file.",
    ),
}

# result: (name, in plain words)
RESULTS = {
    codes.ACCEPTED: ("accepted", "accepted"),
    codes.ALREADY_CLEAR: ("already_clear", "the section is already clear"),
    codes.NOT_ALLOWED: ("not_allowed", "the site does not allow this kind of reset"),
    codes.OWN_FAULT: ("fault", "self-diagnosis found a fault"),
    codes.PEER_FAULT: ("peer_fault", "self-diagnosis found a fault in the other channel"),
    codes.WHEEL_ON_POINT: ("wheel_on_point", "a wheel stands on a counting point"),
    codes.RECENT_WHEEL: (
        "recent_wheel",
        "a wheel passed in the last 2 s, or since the request began",
    ),
    codes.LAST_AXLE_IN: ("last_axle_in", "the last axle went in, so a train may be inside"),
    codes.LAST_LONE_PULSE: (
        "last_lone_pulse",
        "the last wheel could not be counted, so a train may be inside",
    ),
    codes.AFTER_POWER_UP: (
        "after_power_up",
        "after power-up this site allows only the preparatory reset",
    ),
    codes.ONE_CHANNEL: ("one_channel", "the other channel did not get the request, or refused it"),
    codes.BUSY: ("busy", "another reset of the section is under way"),
    codes.KEY_TOO_SHORT: ("key_too_short", "the key was held for less than 0.5 s"),
    codes.KEY_TOO_LONG: ("key_too_long", "the key was held for more than 6 s"),
    codes.REMOTE_OFF: ("remote_off", "remote reset is off, because the board has no site key"),
    codes.NO_CHALLENGE: ("no_challenge", "the request answers no open challenge: a repetition"),
    codes.LATE: ("late", "the request came too long after its challenge"),
    codes.FORGED: ("forged", "the request was not signed with this site's key"),
    codes.PENDING: ("pending", "waiting for the other channel"),
    codes.NO_REQUEST: ("no_request", "no reset has been requested"),
    codes.VEHICLE_IN_DOUBT: (
        "vehicle_in_doubt",
        "a whole vehicle may have passed a point uncounted",
    ),
    codes.TRAIN_BEYOND: (
        "train_beyond",
        "the next section counts axles that may have come across, or may stand across",
    ),
    codes.AFTER_BLIND: (
        "after_blind",
        "a point was blind or the power was off, and this site then demands a sweep",
    ),
    codes.NO_DEAD_END: ("no_dead_end", "the restriction can be lifted only in a dead end"),
    codes.AXLES_INSIDE: ("axles_inside", "axles went in and did not come out"),
    codes.MAY_STAND_ASTRIDE: (
        "may_stand_astride",
        "one axle more left than entered, and its vehicle may stand astride a point",
    ),
    codes.POINT_MAY_BE_DEAD: (
        "point_may_be_dead",
        "a whole vehicle left that never entered, so another point may be dead",
    ),
}

_LOOK_OR_SWEEP = (
    "Have the track looked at. If it is empty, use the preparatory reset and a sweep; "
    "in a dead end, lift the restriction."
)
_REPAIR = "Call the maintainer, and ask again after the repair."
_ASK_AGAIN = "Ask again."

# What to do about each refusal
REMEDIES = {
    codes.ALREADY_CLEAR: "Nothing needs doing.",
    codes.NOT_ALLOWED: "Choose a kind of reset that the site allows.",
    codes.OWN_FAULT: _REPAIR,
    codes.PEER_FAULT: _REPAIR,
    codes.WHEEL_ON_POINT: "Have the vehicle, or the metal, moved off the point.",
    codes.RECENT_WHEEL: "Find out what moved, and ask again once it has gone.",
    codes.LAST_AXLE_IN: _LOOK_OR_SWEEP,
    codes.LAST_LONE_PULSE: _LOOK_OR_SWEEP,
    codes.AFTER_POWER_UP: "Use the preparatory reset and a sweep.",
    codes.ONE_CHANNEL: "Ask again. If it is refused again, call the maintainer.",
    codes.BUSY: _ASK_AGAIN,
    codes.KEY_TOO_SHORT: "Hold the key for about a second.",
    codes.KEY_TOO_LONG: "Hold the key for about a second.",
    codes.REMOTE_OFF: "Use the key in the cabinet, or have both boards flashed with a site key.",
    codes.NO_CHALLENGE: _ASK_AGAIN,
    codes.LATE: _ASK_AGAIN,
    codes.FORGED: "Check that the office has this site's key.",
    codes.VEHICLE_IN_DOUBT: _LOOK_OR_SWEEP,
    codes.TRAIN_BEYOND: "Wait until the next section is empty. If it is so already, sweep both.",
    codes.AFTER_BLIND: _LOOK_OR_SWEEP,
    codes.NO_DEAD_END: "Use the preparatory reset and a sweep.",
    codes.AXLES_INSIDE: _LOOK_OR_SWEEP,
    codes.MAY_STAND_ASTRIDE: _LOOK_OR_SWEEP,
    codes.POINT_MAY_BE_DEAD: (
        "Call the maintainer. Ask again once each other point has counted a train, "
        "or use the preparatory reset and a sweep."
    ),
}
