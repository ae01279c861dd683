"""Every command in the manual exists with its flags, and those that need no board also run."""

import importlib.util
import re
import shlex
import shutil
from pathlib import Path

import pytest

from axlecount import EXAMPLES
from axlecount.cli.main import COMMANDS
from host_tests.test_docs import PAGES, ROOT, blocks

# They wait for a board, a person or Ctrl-C, read what an instrument has saved, or take a minute.
NOT_RUN = re.compile(r"axlecount (flash|status|log|reset|bench|office|operator|crossing|.*\.sr)")


def commands(path):
    """The lines of its shell blocks, and its spans of code."""
    text = path.read_text(encoding="utf-8").replace("\\\n", "")
    lines = "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL)).splitlines()
    return lines, re.findall(r"(?<!`)`([^`\n]+)`", text)


def unknown_words(line, axlecount):
    match line.removeprefix(".venv/bin/").split("#")[0].split():
        case ["make", target, *_]:
            return [target] * (f"\n{target}:" not in (ROOT / "Makefile").read_text())
        case ["python", "-m", module, *_]:
            return [] if importlib.util.find_spec(module) else [module]
        case ["axlecount", name, *words] | [name, *words] if name in COMMANDS:
            helped = axlecount(name, *words[:1] * (name in ("crossing", "operator")), "--help").out
            flags = [word for word in words if word.startswith("--")]
            return [flag for flag in flags if not re.search(rf"{flag}(?![\w-])", helped)]
        case ["axlecount", name, *_] if name.isalpha():
            return [name]
    return []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_each_command_and_flag_exists(path, axlecount):
    lines, spans = commands(path)
    assert [word for each in lines + spans for word in unknown_words(each, axlecount)] == []


@pytest.mark.parametrize(
    "line",
    ["axlecount checklist --site a.toml", "axlecount chek", "make nothing", "python -m nothing"],
)
def test_one_that_does_not_exist_is_noticed(line, axlecount):
    assert len(unknown_words(line, axlecount)) == 1


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With the files that the manual shows or names."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLES, "examples")
    shutil.copy("examples/stations/passing-loop.toml", "station.toml")
    for name, page, language in (
        ("site.toml", "engineer/site.md", "toml"),
        ("scenario.toml", "engineer/simulating.md", "toml"),
        ("trace.csv", "engineer/simulating.md", "csv"),
        ("office.toml", "installer/office.md", "toml"),
    ):
        Path(name).write_text(blocks(page, language)[0], encoding="utf-8")


def runnable(path):
    return [n for n in commands(path)[0] if n.startswith("axlecount ") and not NOT_RUN.match(n)]


@pytest.mark.req("R23")
@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("path", [*filter(runnable, PAGES)], ids=lambda path: path.name)
def test_the_steps_that_need_no_board_work(path, axlecount):
    if path.name != "commissioning.md":  # which makes the key itself
        assert axlecount("key", "site.key").status == 0
        assert axlecount("operator", "list", "--office", "office.toml").status == 0
    for line in runnable(path):
        done = axlecount(*shlex.split(line.split(">")[0], comments=True)[1:])
        assert done.status == 0, (line, done.err)


@pytest.mark.usefixtures("folder")
def test_the_trace_that_it_shows_has_one_axle(axlecount):
    assert "T1 is occupied, with 1 axle" in axlecount("replay", "trace.csv", "--site=site.toml").out
