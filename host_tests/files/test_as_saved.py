"""Files as people save them read like clean ones, or the message names the cause."""

import os
import re
import subprocess

import pytest

from axlecount import EXAMPLES
from axlecount.crossing.design import load_design
from axlecount.errors import InputError
from axlecount.files.scenario import load_scenario
from axlecount.files.site import load_site
from axlecount.files.text import open_text
from axlecount.files.trace import read_trace
from axlecount.office.config import load_config
from host_tests.commands import COMMAND

SITE = """name = "Nyíregyháza-külső"
points = ["Ő1", "P2"]
[sections."Külső"]
enter_forward = ["Ő1"]
enter_backward = ["P2"]
[positions_m]
"Ő1" = 0.5
P2 = 60
"""
TRACE = "time_us,signal,value\n1500,Ő1.s1,1\n2000000,A:P2.ok,0\n3000000,end,1\n"
ROWS = [(1500, "Ő1.s1", 1), (2_000_000, "A:P2.ok", 0), (3_000_000, "end", 1)]
SAVED = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1250")
    },
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: text.replace("\n", "\n\n").encode(),
    "a title": lambda text: f"Mérés, 2026\n\n{text}".encode(),
    "decimal commas": lambda text: re.sub(r"(= \d+)\.(\d)", r"\1,\2", text).encode(),
    "capitals": lambda text: re.sub(r"(?m)^[a-z_,]+\b", lambda key: key[0].upper(), text).encode(),
}


@pytest.fixture
def site(tmp_path):
    (tmp_path / "site.toml").write_text(SITE, "utf-8")
    return load_site(tmp_path / "site.toml")


def rows(path, site, encoding=None):
    with open_text(path, encoding) as stream:
        return list(read_trace(stream, path, site))


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize(
    ("load", "text"),
    [
        (load_site, SITE),
        (load_design, (EXAMPLES / "crossings/sr2.toml").read_text("utf-8")),
        (load_config, 'name = "Külső"\n[[evaluators]]\nsite = "site.toml"\nport = "bus"\n'),
        (load_scenario, 'site = "site.toml"\n[[faults]]\nat_s = 2.5\nsignal = "Ő1.ok"\n'),
    ],
    ids=["site", "crossing", "office", "scenario"],
)
def test_toml(tmp_path, site, load, text, how):
    (path := tmp_path / "file.toml").write_text(text, "utf-8")
    clean = load(path)
    path.write_bytes(SAVED[how](text))
    assert load(path) == clean


@pytest.mark.parametrize(
    "data",
    [save(TRACE) for save in SAVED.values()]
    + [
        TRACE.replace(",", ";").replace("2000000", "2000000,0").encode(),
        TRACE.replace(",", "\t").replace("2000000", "2 000 000").encode(),
        TRACE.replace("\n", "\n,,\n").lower().encode(),
        'value,Time (µs),signal,x\n1,1500,"Ő1.s1",x\n0,2E+06,A:P2.ok,\n1,3000000,END,\n'.encode(),
    ],
)
def test_traces(tmp_path, site, data):
    (path := tmp_path / "trace.csv").write_bytes(data)
    assert rows(path, site) == ROWS


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1.500;Ő1.s1;1", "ambiguous"),
        ("9;P3.s1;1", "unknown signal 'P3.s1'"),
        ("9;P2.s1;2", "must be 0 or 1"),
        ("9;P2.s1", "must be 0 or 1"),
        ("4;P2.s1;1", "goes back from 5 to 4"),
        ("#VALUE!;P2.s1;1", "not a number"),
        ("1e15;end;1", "7 days"),
    ],
)
def test_a_bad_row_is_named(tmp_path, site, row, cause):
    (path := tmp_path / "t.csv").write_text(f"time_us;signal;value\n5;link;1\n{row}\n", "utf-8")
    with pytest.raises(InputError, match=f"t.csv:3: .*{cause}"):
        rows(path, site)


def test_a_code_page_is_said_aloud_and_can_be_chosen(tmp_path, capsys):
    (path := tmp_path / "site.toml").write_bytes(SITE.encode("cp1250"))
    assert "Nyíregyháza-külső".encode() in load_site(path).board_file()
    assert "read as Windows-1250: 'Nyíregyháza-külső'" in capsys.readouterr().err
    assert load_site(path, "cp1252").name == "Nyíregyháza-külsõ"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"PK\x03\x04", "workbook"),
        (SITE.encode() + "# ő\n".encode("cp1250"), "not all UTF-8"),
        (b"#" * 2**21, "larger than the limit"),
        (b"format = 2\n" + SITE.encode(), "format 2"),
    ],
    ids=["empty", "workbook", "mixed", "large", "newer"],
)
def test_what_cannot_be_read_is_named(tmp_path, data, cause):
    (path := tmp_path / "site.toml").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        load_site(path)


def test_a_terminal_that_lacks_a_letter_gets_its_escape(tmp_path):
    (tmp_path / "site.toml").write_text(SITE, encoding="utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    out = subprocess.check_output([COMMAND, "check", tmp_path / "site.toml"], env=ascii_only)
    assert out.startswith(rb"Ny\xedregyh\xe1za-k\xfcls\u0151: 2 counting points")
