"""The office's own alarms and refusals in words. The boards' faults are in firmware/tables/."""

_MOUNTING = "Measure the sensor's height and its distance from the rail head; tighten it."

# name: (replaceable unit, cause, remedy)
OWN = {
    "no_port": (
        "bus adapter or gateway",
        "the port cannot be opened",
        "Plug the adapter in, or check the gateway; end any other program that has the port.",
    ),
    "bus_silent": (
        "bus cable or adapter",
        "no board on this bus answers",
        "Check the cabinets' supply, the cable from the adapter, and the baud rate and parity.",
    ),
    "evaluator_silent": (
        "power supply or bus cable",
        "neither channel answers",
        "Check the cabinet's supply, then its bus cable and the unit numbers.",
    ),
    "channel_silent": (
        "processor board",
        "one channel does not answer",
        "Look at that board's display; check its supply and its bus transceiver.",
    ),
    "unreadable": (
        "bus",
        "bytes come, and no reply can be read",
        "Read the likely cause among the bus errors.",
    ),
    "log_unread": (
        "bus",
        "the status can be read and the log cannot, so events may be lost",
        "Read the likely cause among the bus errors.",
    ),
    "other_site": (
        "processor board",
        "the board was flashed from another site file, or as the other channel",
        "Give the office the boards' site file, or flash the boards from the office's.",
    ),
    "not_an_evaluator": (
        "none",
        "what answers at this unit number is not what the office expects",
        "Check the unit numbers on this bus, and upgrade the office if the boards are newer.",
    ),
    "frozen": (
        "gateway",
        "the same answer comes again and again",
        "Turn off the gateway's cache, or restart it.",
    ),
    "test_mode": (
        "processor board",
        "a board is in test mode, and drives no relay",
        "End the test, and restart the board in service.",
    ),
    "firmware_differs": (
        "processor board",
        "the channels have different firmware",
        "Flash both boards with the same release.",
    ),
    "disturbed": (
        "none",
        "the section is disturbed, and no fault is named",
        "Read the journal for the cause. Check that the section is empty, then reset.",
    ),
    "journal_fails": (
        "the office's disk",
        "the journal cannot be written, so no reset can be sent",
        "Free space on the disk, or replace it. The boards keep their last 128 events.",
    ),
    "bus_errors": (
        "bus",
        "more than one reply in ten cannot be read",
        "Read the likely cause among the bus errors.",
    ),
    "drift_overlap": (
        "wheel sensor",
        "wheels damp both systems together over an ever shorter way, so small ones may be missed",
        _MOUNTING,
    ),
    "drift_ratio": (
        "wheel sensor",
        "one system's pulses have grown much shorter than the other's",
        "Check that the sensor is level, and both loop currents. " + _MOUNTING,
    ),
    "spikes": (
        "sensor cable",
        "many spikes have been filtered out in the last hour",
        "Check the cable's screen, its terminals and its insulation from earth.",
    ),
    "touches": (
        "wheel sensor",
        "the point has often been touched with no train about in the last day",
        "Look for track work, loose metal or interference.",
    ),
    "doubt": (
        "wheel sensor",
        "many patterns of the last day were not plain wheels",
        "If vehicles often stop on this point, think of moving it. Otherwise test the sensor.",
    ),
    "supply_low": (
        "power supply",
        "the supply is near the bottom of its tolerance",
        "Measure the supply; check battery, charger and fuse.",
    ),
    "supply_high": (
        "power supply",
        "the supply is near the top of its tolerance",
        "Measure the supply; check the charger.",
    ),
    "cycle_load": (
        "processor board",
        "the work of a cycle takes nearly all of the cycle",
        "Look for a noisy sensor or a flooded bus. If there is none, replace the board.",
    ),
    "overruns": (
        "processor board",
        "the work of a cycle has taken longer than the cycle in the last day",
        "Look for a noisy sensor or a flooded bus. If there is none, replace the board.",
    ),
}

BLIND = (
    "a point was blind or the power was off, so the last axle's way is unknown: "
    "a train may have entered unseen"
)
