"""What an event is about.

Events with the same evaluator, channel, kind and names share a facet. There are few facets, and
each one's events are indexed by time. So any mix of filters costs one look for each facet that
fits, however long the journal is.
"""

import json
import sqlite3

from axlecount.firmware.tables import codes
from axlecount.model.channel import Details
from axlecount.words import folded

TOPICS = {
    **dict.fromkeys(("state", "passage", "crossing", "shape"), "traffic"),
    **dict.fromkeys(("road", "indicator", "demand"), "traffic"),
    **dict.fromkeys(("reset", "key"), "resets"),
    "alarm": "alarms",
}
FILTERS = ("evaluator", "topic", "kind", "section", "point", "operator")


def topic_of(kind: str) -> str:
    return TOPICS.get(kind, "faults")


def names_in(details: Details) -> str:
    """The names by which an event can be found, as JSON."""
    names = {
        each: [details[each]] if each in details else details.get(f"{each}s", [])
        for each in ("evaluator", "section", "point", "operator")
    }
    if details.get("second_operator"):
        names["operator"] = [*names["operator"], details["second_operator"]]
    code = details["code"] if "fault" in details else None
    if code in codes.faults_of(codes.OF_POINT):
        names["point"] = details["subjects"]
    elif code in codes.faults_of(codes.OF_SECTION, codes.OF_OUTPUT):
        names["section"] = details["subjects"]
    return json.dumps({each: found for each, found in names.items() if found}, ensure_ascii=False)


def facet_of(
    connection: sqlite3.Connection, evaluator: str, channel: str, kind: str, names: str
) -> int:
    """Adds it if it is new. Call it within a transaction."""
    key = (evaluator, channel, kind, names)
    query = "SELECT id FROM facets WHERE (evaluator, channel, kind, names) = (?, ?, ?, ?)"
    if found := connection.execute(query, key).fetchone():
        return int(found[0])
    facet = connection.execute("INSERT INTO facets VALUES (NULL, ?, ?, ?, ?)", key).lastrowid
    assert facet
    labels = [("evaluator", evaluator), ("topic", topic_of(kind)), ("kind", kind)]
    labels += [(each, name) for each, some in json.loads(names).items() for name in some]
    connection.executemany(
        "INSERT OR IGNORE INTO labels VALUES (?, ?, ?, ?)",
        [(each, folded(name), facet, name) for each, name in labels if name],
    )
    return facet
