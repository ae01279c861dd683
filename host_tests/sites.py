"""Sites and signals that many tests use."""

from axlecount import EXAMPLES
from axlecount.files.site import load_site
from axlecount.model.records import Logged, Output
from axlecount.model.signals import Row
from axlecount.track.motion import through
from axlecount.track.route import route_via
from axlecount.track.stock import TRAINS

PLAIN_FILE = EXAMPLES / "sites/plain-line.toml"
PLAIN = load_site(PLAIN_FILE)
CROSSING_FILE = EXAMPLES / "sites/crossing.toml"
CROSSING = load_site(CROSSING_FILE)
KEY = bytes(range(100, 132))
RESET = [Row(2_000_000, "reset_key", 1), Row(2_600_000, "reset_key", 0)]
CLEAR_US = 3_500_000


def wagon(site=PLAIN, start_s=4, kmh=250):
    return through(TRAINS["wagon"], route_via(site, site.points), start_s, kmh)


def contacts(records, name="T1"):
    return [(r.time_us, r.clear) for r in records if isinstance(r, Output) and r.section == name]


def logged(records, kind, channel="A"):
    own = (r.event for r in records if isinstance(r, Logged) and r.channel == channel)
    return [event.details for event in own if event.kind == kind]
