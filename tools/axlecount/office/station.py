"""A running office: its journal, its pollers, its desk and its operators."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from typing import Any

from axlecount.office import layout
from axlecount.office.config import Config, Evaluator
from axlecount.office.database import Database
from axlecount.office.desk import KINDS, Desk, Post
from axlecount.office.indication import indication
from axlecount.office.journal import Journal
from axlecount.office.operators import Operators
from axlecount.office.poller import Poller


@dataclass(frozen=True)
class Station:
    config: Config
    journal: Journal
    operators: Operators
    desk: Desk
    posts: dict[str, Post]

    def plan(self) -> list[dict[str, Any]]:
        """What does not change while the office runs."""
        return [
            {
                "name": each.site.name,
                "rows": [[piece._asdict() for piece in row] for row in layout.rows(each.site)],
                "island": each.site.crossing and each.site.crossing.island,
                "kinds": [kind for kind in KINDS if each.site.setting("reset", kind)],
            }
            for each in self.config.evaluators
        ]

    def indications(self) -> list[dict[str, Any]]:
        return [
            indication(post.remote.site, [x for x in post.poller.lines if x.remote is post.remote])
            for post in self.posts.values()
        ]

    def journal_fails(self) -> bool:
        return any(post.poller.journal_fails for post in self.posts.values())


@contextmanager
def running(config: Config) -> Iterator[Station]:
    database = Database(config.journal)
    journal = Journal(database)
    buses: dict[str, list[Evaluator]] = defaultdict(list)
    for evaluator in config.evaluators:
        buses[evaluator.port].append(evaluator)
    with database.claimed(), ExitStack() as stack:
        journal.close_open_attempts()
        pollers = {
            port: stack.enter_context(closing(Poller(buses[port], journal))) for port in buses
        }
        posts = {}
        for each in config.evaluators:
            poller = pollers[each.port]
            remote = next(line.remote for line in poller.lines if line.remote.site is each.site)
            posts[each.site.name] = Post(remote, poller, each.key)
        yield Station(config, journal, Operators(database), Desk(posts, journal), posts)
