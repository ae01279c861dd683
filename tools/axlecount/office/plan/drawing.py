"""Gives each section and point of a track plan its coordinates."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from axlecount.model.site import Section
from axlecount.office.plan import lines, rows, topology
from axlecount.office.plan.lines import Joint, Line, Part
from axlecount.office.plan.shapes import DrawnPoint, DrawnSection, Piece, Spot
from axlecount.office.plan.topology import LEFT, RIGHT

ROW = 76
LONGEST_LABEL = 14  # characters
_SLANT = 40  # how far along the track a diverging leg reaches
_LEAST_TAIL = 16  # of a leg, between its slant and its point
_ROAD = 64
_BEFORE_SCISSORS = 0.3  # of a row
_STUB = 30
_ROOMY, _SMALL_PLAN = 110, 12  # the least length of plain track in a plan of so few parts
_SECTION_LETTER, _POINT_LETTER = 10, 8
_SIGN_AND_COUNT = 52


@dataclass(frozen=True)
class Track:
    """What a plan is drawn from."""

    sections: Sequence[Section]
    positions_m: Mapping[str, float] = field(default_factory=dict)
    islands: Sequence[str] = ()  # the sections that a road crosses
    rows: Mapping[str, int] = field(default_factory=dict)  # hints; positive is above
    mirror: bool = False
    end_names: Mapping[str, str] = field(default_factory=dict)  # by outer point


def draw(track: Track) -> list[Piece]:
    """One drawing for each piece of track that hangs together."""
    outer = topology.outer_points(track.sections)
    pieces = topology.pieces(track.sections, track.positions_m, mirror=track.mirror)
    names = [name for section in track.sections for name in (section.name, *section.points)]
    texts = labels([*names, *track.end_names.values(), ""])
    return [_Drawing(track, lines.parts_of(piece), outer, texts).json() for piece in pieces]


def labels(names: Iterable[str]) -> dict[str, str]:
    """A long name is cut in the middle, unless it would then read like another."""
    cut = {
        name: name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 6]}…{name[-5:]}"
        for name in names
    }
    uses = Counter(cut.values())
    return {name: text if uses[text] == 1 else name for name, text in cut.items()}


def _forks(part: Part, side: int) -> bool:
    """Whether a leg leaves the part's row at this end."""
    joints = part.joints[side]
    if side == RIGHT and len(joints) == 1 and not joints[0].straight:
        return len(joints[0].right.joints[LEFT]) == 1  # a line goes on in another row
    return len(joints) > 1


class _Drawing:
    def __init__(
        self, track: Track, parts: list[Part], outer: set[str], texts: dict[str, str]
    ) -> None:
        self._track, self._parts, self._outer, self._texts = track, parts, outer, texts
        longest = max(
            len(self._texts[joint.point]) for part in parts for joint in part.joints[RIGHT]
        )
        self._leg = _SLANT + max(_LEAST_TAIL, _POINT_LETTER * longest // 2 - 4)
        found = lines.lines_of(parts, track.rows)
        for part in parts:
            part.width = self._width(part)
        lines.pack(parts, self._leg)
        for line in found:
            _spread(line)
        rows.stack(found, self._leg)
        self._spots = {
            joint: _spot(joint, self._leg) for part in parts for joint in part.joints[RIGHT]
        }
        sharing = Counter(self._spots.values())
        self._scissors = [j for j, at in self._spots.items() if j.is_crossover and sharing[at] > 1]
        for joint in self._scissors:
            self._spots[joint] = _on_crossover(joint, _BEFORE_SCISSORS, self._leg)

    def json(self) -> Piece:
        return {
            "sections": [self._section(part, part.name) for part in self._parts if part.name],
            "points": [self._point(joint) for joint in self._spots],
        }

    def _width(self, part: Part) -> float:
        joints = (*part.joints[LEFT], *part.joints[RIGHT])
        points = _POINT_LETTER * max(len(self._texts[joint.point]) for joint in joints)
        if not part.name:
            end_name = self._texts[self._track.end_names.get(joints[0].point, "")]
            return max(_STUB, points / 2, _POINT_LETTER * len(end_name) + 8)
        width = _label_width(self._texts[part.name]) + _ROAD * (part.name in self._track.islands)
        if len(joints) <= 2 and len(self._parts) <= _SMALL_PLAN:
            width = max(width, _ROOMY)
        return max(width, points + 12) + self._leg * (_forks(part, LEFT) + _forks(part, RIGHT))

    def _section(self, part: Part, name: str) -> DrawnSection:
        """The label stands over plain track, clear of the legs and the road."""
        y = -ROW * part.row
        forks = [_forks(part, side) for side in (LEFT, RIGHT)]
        low, high = part.start + self._leg * forks[LEFT], part.end - self._leg * forks[RIGHT]
        roots = (high, high) if all(forks) else (low, high)
        reach, legs = [*roots], []
        for side, way in ((LEFT, -1), (RIGHT, 1)):
            if not part.joints[side]:
                reach[side] = (part.start + 8, part.end - 8)[side]
            for joint in part.joints[side]:
                x, to_y = self._spots[joint]
                if to_y == y:
                    reach[side] = x
                elif joint.is_crossover:
                    legs.append([(roots[side], y), (x, to_y)])
                else:
                    legs.append([(roots[side], y), (roots[side] + way * _SLANT, to_y), (x, to_y)])
        if all(forks):
            low, high = part.start, high - self._leg
        elif not any(forks):
            low, high = reach
        road = None
        if name in self._track.islands:
            high -= _ROAD
            road = (high + _ROAD / 2 - 8, y)
        return {
            "name": name,
            "text": self._texts[name],
            "rails": [[(reach[LEFT], y), (reach[RIGHT], y)], *legs],
            "label": {"from": low, "to": high, "y": y, "width": _label_width(self._texts[name])},
            "stops": [(reach[side], y) for side in (LEFT, RIGHT) if not part.joints[side]],
            "road": road,
        }

    def _point(self, joint: Joint) -> DrawnPoint:
        beyond = (not joint.right.name) - (not joint.left.name)
        return {
            "name": joint.point,
            "text": self._texts[joint.point],
            "at": self._spots[joint],
            "text_side": -1 if joint in self._scissors else int(joint.is_crossover),
            "beyond": beyond,
            "continued": bool(beyond) and joint.point not in self._outer,
            "end_name": self._texts[self._track.end_names.get(joint.point, "")] if beyond else "",
        }


def _label_width(text: str) -> int:
    return _SECTION_LETTER * len(text) + _SIGN_AND_COUNT


def _is_plain(part: Part) -> bool:
    return bool(part.name) and not _forks(part, LEFT) and not _forks(part, RIGHT)


def _spread(line: Line) -> None:
    """Plain sections in a row share the room between the turnouts at their ends."""
    run: list[Part] = []
    for part in (*line.parts, None):
        if part and _is_plain(part) and all(part.joints):
            run.append(part)
        elif run:
            at = run[0].joints[LEFT][0].left.end
            room = run[-1].joints[RIGHT][0].right.start - at - sum(each.width for each in run)
            for each in run:
                each.start, each.width = at, each.width + room / len(run)
                at = each.end
            run = []


def _spot(joint: Joint, leg: float) -> Spot:
    left, right = joint.left, joint.right
    if joint.is_crossover:
        return _on_crossover(joint, 0.5, leg)
    if joint.straight:
        return round(right.start if _forks(right, LEFT) else left.end, 1), -ROW * left.row
    if len(right.joints[LEFT]) == 1:
        return round(left.end, 1), -ROW * right.row
    return round(right.start, 1), -ROW * left.row


def _on_crossover(joint: Joint, rows_away: float, leg: float) -> Spot:
    """The spot that lies so far from the left turnout's row, and so never on a row."""
    left, right = joint.left, joint.right
    rise = rows_away if right.row >= left.row else -rows_away
    share = rise / (right.row - left.row) if right.row != left.row else 0.5
    if right.row == left.row and left.joints[RIGHT].index(joint) > 1:
        rise = -rise
    start = left.end - leg
    end = right.end - leg if _forks(right, RIGHT) else right.start + leg
    return round(start + share * (end - start), 1), round(-ROW * (left.row + rise), 1)
