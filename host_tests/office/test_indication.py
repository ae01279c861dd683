"""What the panel may show, and the office's configuration."""

import io
import time
from dataclasses import replace

import pytest

from axlecount import EXAMPLES
from axlecount.bench.bench import play
from axlecount.errors import InputError
from axlecount.office.config import load_config
from axlecount.office.state.channel import FRESH_S, Line
from axlecount.office.state.indication import indication
from host_tests.sites import CROSSING, PLAIN_FILE, RESET


@pytest.fixture(scope="module")
def clear():
    return list(play(CROSSING, RESET))[-1].channels


def shown(a, b, age_s=0):
    now_s = time.monotonic()
    lines = [Line(None, "A", (a, now_s)), Line(None, "B", b and (b, now_s - age_s))]
    view = indication(CROSSING, lines)
    return view["sections"]["T1"]["state"], view["crossing"]


@pytest.mark.req("R18")
def test_only_two_fresh_agreeing_channels_show_clear(clear):
    a, b = clear.values()
    occupied = b.sections | {"T1": replace(b.sections["T1"], state="occupied")}
    assert shown(a, b) == ("clear", "open") and FRESH_S < 3
    assert shown(a, b, FRESH_S) == shown(a, None) == ("unknown", "unknown")
    for change in (
        {"test_mode": True},
        {"firmware_id": 1},
        {"sections": occupied, "crossing_open": False},
    ):
        assert shown(a, replace(b, **change)) == ("unknown", "unknown")


def config(folder, units, port="bus"):
    text = ""
    for number, unit in enumerate(units):
        site = PLAIN_FILE.read_text().replace("Plain line", f"Site {number}")
        (folder / f"{number}.toml").write_text(
            f"{site}[office]\nunit_a = {unit}\nunit_b = {unit + 1}\n"
        )
        text += f'[[evaluators]]\nsite = "{number}.toml"\nport = "{port}"\n'
    (folder / "office.toml").write_text(text)
    return folder / "office.toml"


def test_the_office_listens_on_loopback_by_default(tmp_path):
    assert load_config(config(tmp_path, [1, 3])).listen == ("127.0.0.1", 8080)
    assert load_config(EXAMPLES / "office.toml").name == "Nyíregyháza-külső"


@pytest.mark.parametrize(
    ("units", "port", "cause"),
    [
        ([1, 2], "bus", r"office.toml:5: .*Site 0 has unit 2"),
        (range(1, 40, 2), "bus", "would take 2.0 s a round"),
        ([1], "udp://gateway:1", r"office.toml:3: .*no gateway"),
    ],
)
def test_a_bus_that_cannot_work_is_refused(tmp_path, units, port, cause):
    with pytest.raises(InputError, match=cause):
        load_config(config(tmp_path, units, port))


def test_separate_site_files_share_points_only_if_they_name_one_station(tmp_path):
    path = config(tmp_path, [1, 3, 5])
    text = path.read_text().replace('"0.toml"', '"0.toml"\nstation = "Záhony"')
    path.write_text(text.replace('"1.toml"', '"1.toml"\nStation = "ZÁHONY"'), "utf-8")
    assert [e.station for e in load_config(path).evaluators] == ["Záhony", "Záhony", "Site 2"]


def test_operators_are_added_and_removed(axlecount, tmp_path, monkeypatch):
    def operator(*words, passphrase=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(passphrase + "\n"))
        return axlecount("operator", *words, "--office", config(tmp_path, [1]))

    assert "10 to 256" in operator("add", "éjszakás", passphrase="short").err
    assert "éjszakás" in operator("add", "éjszakás", passphrase="long enough now").out
    assert "none" in operator("remove", "ÉJSZAKÁS").out
    assert operator("remove", "éjszakás").status == 2
