"""One judge for each hazard. They see the road and the trains, and nothing of the firmware.

The campaign runs them on the host and the search inside MicroPython, so this file imports nothing.
Time passes in equal steps. A judge keeps its counters in `counts`, none beyond its limit.
"""

HAZARDS = (
    "none",
    "white, or an open road with no red, while a train is coming",
    "protected while the road is not",
    "a barrier falls without the pre-flash, or shuts road users in",
)
COUNTS = 5  # the most that a judge needs


class Limits:
    """In steps."""

    reaction: int  # from a demand to red lights
    noticing: int  # from the loss of a lamp or an end position until `protected` is off
    pre_flash: int
    top_wait: int
    barriers_due: int  # after the demand, even if they were rising
    signal_delay: int  # 0 at a train-worked crossing
    release: int  # from the end of the demand until the barriers rise
    hold: int  # and so much longer while the holding section is occupied


class Scene:
    train: bool  # is coming
    demand: bool  # by a train, a key, a route, or a broken wire that looks like one of them
    hold: bool
    dead: bool  # a channel or the link has failed
    lights: "list[str]"
    barriers: "list[str]"
    protected: bool


class Judge:
    def __init__(self, limits: Limits, counts: "list[int]") -> None:
        self.limits = limits
        self.counts = counts

    def broken(self, scene: Scene) -> bool:
        raise NotImplementedError

    def lasts(self, counter: int, condition: object, limit: int) -> bool:
        """Whether the condition has now held for more than so many steps."""
        self.counts[counter] = min(self.counts[counter] + 1, limit + 1) if condition else 0
        return self.counts[counter] > limit


def _all(aspects: "list[str]", wanted: str) -> bool:
    return aspects.count(wanted) == len(aspects)


class OpenRoad(Judge):
    def broken(self, scene: Scene) -> bool:
        if not self.lasts(0, scene.train, self.limits.reaction):
            return False
        barred = bool(scene.barriers) and _all(scene.barriers, "down")
        return "white" in scene.lights or not (barred or _all(scene.lights, "red"))


class FalseProtected(Judge):
    def broken(self, scene: Scene) -> bool:
        limits, counts = self.limits, self.counts
        white, down = "white" in scene.lights, _all(scene.barriers, "down")
        overdue = self.lasts(0, scene.demand, limits.barriers_due)
        counts[1] = int(scene.demand and (down or counts[1]))  # they have been down for it
        closing = not white and (scene.demand or "opening" not in scene.barriers)
        delay_run = self.lasts(2, closing, max(limits.signal_delay - 1, 0))
        if scene.protected and (white or (limits.signal_delay and not delay_run)):
            return True
        due = overdue or counts[1] or limits.signal_delay
        unsafe = not _all(scene.lights, "red") or (due and not down)
        return self.lasts(3, scene.protected and unsafe, limits.noticing)


class Trap(Judge):
    """It also needs the barriers as they were a step ago."""

    before: "list[str]"

    def broken(self, scene: Scene) -> bool:
        limits = self.limits
        moves = [(self.before[at], now) for at, now in enumerate(scene.barriers)]
        starts = [old for old, now in moves if now == "closing" and old in ("up", "opening")]
        too_soon = self.counts[1] < limits.pre_flash
        unwaited = "up" in starts and self.counts[2] < limits.top_wait

        dark = self.lasts(0, not _all(scene.lights, "red"), limits.noticing)
        self.lasts(1, not dark and "white" not in scene.lights, limits.pre_flash - 1)
        self.lasts(2, ("opening", "up") not in moves, limits.top_wait - 1)

        lowered = "down" in scene.barriers or "closing" in scene.barriers
        needless = lowered and (scene.dead or not scene.demand)
        overheld = self.lasts(3, needless, limits.release + limits.hold)
        unreleased = self.lasts(4, needless and not scene.hold, limits.release)
        return bool(starts and (too_soon or unwaited)) or overheld or unreleased
