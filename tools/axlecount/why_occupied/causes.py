"""What can lie behind an odd pattern at a point, and how a maintainer tells such causes apart.

In the texts, {system} is the system under suspicion and {other} is its partner.
"""

from dataclasses import dataclass, replace

from axlecount.why_occupied.answer import Finding

MAGNET = "brake_magnet"
SMALL_WHEELS = "small_wheels"
SENSOR_LOW = "sensor_low"
METAL = "metal"
STUCK = "system_stuck"
FAILED = "system_failed"
WEAK = "system_weak"
TURNED = "wheel_turned"
STANDING = "wheel_standing"
INTERFERENCE = "interference"
SHORTED = "systems_shorted"
LOOSE_CONTACT = "loose_contact"
LOOSE_SENSOR = "loose_sensor"
# These follow from the counts, and not from one pattern
VEHICLE = "vehicle_inside"
SWAPPED = "systems_swapped"

LOOK = "Look whether a vehicle stands in the section."
_PLATE = "Damp {point}.{system} with a test plate"

# cause: (in words, remedy)
_CAUSES = {
    MAGNET: (
        "a train passed {point} with its brake magnets down",
        "Magnets do the sensor no harm.",
    ),
    VEHICLE: ("a vehicle stands in the section", ""),
    SMALL_WHEELS: (
        "wheels too small to damp both systems at once, as of a trolley or a road-rail vehicle",
        "Such a vehicle is not counted: protect it by other means.",
    ),
    SENSOR_LOW: (
        "the sensor at {point} sits too low or too far from the rail",
        "Check the height and adjustment of the sensor at {point}.",
    ),
    METAL: (
        "metal on the sensor at {point}, such as a tool or a loose part",
        "Clear the sensor of metal.",
    ),
    STUCK: ("{stuck} is stuck damped, or was for a while", "Replace a sensor that sticks."),
    FAILED: (
        "{system} failed for a while",
        _PLATE + "; check its terminals, and adjust or replace the sensor.",
    ),
    WEAK: (
        "{system} is weak, and misses small wheels",
        "Adjust {point}.{system} with the plate for the smallest wheel.",
    ),
    TURNED: ("a wheel came onto {point} and turned back", "A turning wheel needs no repair."),
    STANDING: ("a wheel stands on {point}", "Have a vehicle moved off the point."),
    INTERFERENCE: (
        "interference on the cable of {point}, such as a surge",
        "Check the cable's screen, its earthing and the surge arresters.",
    ),
    SHORTED: (
        "the wires of s1 and s2 touch at {point}",
        "Measure the insulation between the two loops.",
    ),
    LOOSE_CONTACT: (
        "the loop of {point} chatters: a loose terminal or a cracked core",
        "Tighten the terminals, and flex the cable while you watch the loop currents.",
    ),
    LOOSE_SENSOR: (
        "the sensor at {point} is loose, and shakes on the rail",
        "Tighten the sensor's clamp.",
    ),
}
_DEAD = "{system} is dead or out of adjustment, so wheels pass {point} uncounted"

_STUCK_OR_METAL = (
    "Look at the sensor, and ask whether anyone worked there. If it was free, tap it while you "
    "measure the loop current of {system}: a system that sticks reads damped."
)
_TESTS = {
    frozenset(causes): test
    for causes, test in {
        (VEHICLE, MAGNET): "Walk the section, and ask the driver whether the magnets were down.",
        (MAGNET, FAILED): (
            "Ask the driver where the magnets went down or up. If not at {point}, pass a test "
            "plate over the sensor while you tap it."
        ),
        (MAGNET, INTERFERENCE): "Ask the driver whether the magnets went down at {point}.",
        (FAILED, INTERFERENCE): (
            "Hold a test plate on each system while you tap the sensor and move its cable: a "
            "system that fails lets go. Interference leaves spikes with no wheel about."
        ),
        (METAL, STUCK): _STUCK_OR_METAL,
        (STUCK, FAILED): (
            "Pass a test plate over {point} several times, tapping the sensor. Either one system "
            "stays damped after the plate, or one lets go under it."
        ),
        (STANDING, METAL): "Look at {point}.",
        (STANDING, METAL, STUCK): (
            "Look at {point}. If no wheel and no metal is there, measure the loop current of "
            "{system}: a system that sticks reads damped."
        ),
        (SMALL_WHEELS, SENSOR_LOW): (
            "Ask which vehicle passed. Then pass a test plate over {point}: if both systems are "
            "damped together, the sensor sits right."
        ),
        (FAILED, WEAK): (
            "Hold a test plate over {point}.{system}, and raise it. A weak system lets go sooner "
            "than {other}, every time; one that failed for a while does not."
        ),
        (FAILED, METAL): (
            "Ask whether a vehicle moved or anyone worked there. " + _PLATE + ": if it answers "
            "each time, something touched {other}."
        ),
        (TURNED, FAILED): (
            "Ask whether a movement reversed at {point}. If none did, damp each system with a "
            "test plate, and suspect the sensor even if it answers."
        ),
        (TURNED, METAL, FAILED): (
            "Ask whether a movement reversed at {point}, or anyone worked there. If neither, damp "
            "each system with a test plate, and suspect the sensor even if it answers."
        ),
        (TURNED, METAL, STUCK): "Ask whether a movement reversed at {point}. " + _STUCK_OR_METAL,
        (TURNED, METAL): "Ask whether a movement reversed at {point}, or anyone worked there.",
        (INTERFERENCE, METAL): (
            "Ask whether anyone worked at {point}. If not, look for lightning or a traction fault "
            "at that time, and for spikes on the other points."
        ),
        (SHORTED, INTERFERENCE): (
            "Damp s1 alone with a test plate: if s2 follows, the wires touch. A recording that is "
            "sampled too slowly looks the same."
        ),
        (LOOSE_SENSOR, LOOSE_CONTACT): (
            "Watch the ok line while you knock on the sensor, and then while you move the cable "
            "at each terminal."
        ),
    }.items()
}


@dataclass(frozen=True)
class Diagnosis:
    point: str
    time_us: int
    pattern: str
    causes: tuple[str, ...]  # the likeliest first
    system: str = "s1"
    dead: bool = False  # a system that FAILED has not been seen to work since
    stuck_system: str = ""  # if STUCK is meant of another system than the other causes

    def told(self, finding: Finding) -> Finding:
        """The finding with this as its explanation."""
        names = {"point": self.point, "system": self.system, "other": partner(self.system)}
        names["stuck"] = self.stuck_system or self.system
        words = (_DEAD if c == FAILED and self.dead else _CAUSES[c][0] for c in self.causes)
        remedies = (LOOK, *(_CAUSES[cause][1] for cause in self.causes))
        test = _TESTS[frozenset(self.causes)] if len(self.causes) > 1 else ""
        return replace(
            finding,
            point=self.point,
            time_us=self.time_us,
            pattern=self.pattern,
            likely_cause="; or ".join(words).format(**names),
            remedy=" ".join(filter(None, remedies)).format(**names),
            causes=self.causes,
            test=test.format(**names),
        )


def partner(system: str) -> str:
    return "s2" if system == "s1" else "s1"
