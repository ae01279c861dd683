"""The panel's routes, on an office that polls a live bench."""

import json
import sqlite3
from contextlib import contextmanager
from dataclasses import replace

import pytest

from axlecount.bench.live import LiveBench
from axlecount.model.signals import Row
from axlecount.model.site import Section, Site
from axlecount.office import station
from axlecount.office.bus.remote import Remote
from axlecount.office.config import Config, Evaluator
from axlecount.office.plan.pieces import pieces_of
from axlecount.office.resets import desk, operators
from axlecount.office.web.app import make_app
from host_tests.commands import until
from host_tests.sites import KEY, PLAIN, wagon

PASSPHRASE = "a long passphrase"
WHERE = {"evaluator": PLAIN.name, "section": "T1"}


@contextmanager
def office(folder, site=PLAIN):
    config = Config("Office", folder / "j.sqlite", (Evaluator(site, str(folder / "bus"), KEY),))
    with station.running(config) as running:
        for name in ("first", "második"):
            running.operators.add(name, PASSPHRASE)
        yield running, make_app(running)


def signed_in(app, name="first"):
    client = app.test_client()
    assert (
        client.post("/api/sign-in", json={"name": name, "passphrase": PASSPHRASE}).status_code
        == 200
    )
    return client


def section(client):
    return client.get("/api/state").json["evaluators"][0]["sections"]["T1"]


def confirm(client, ticket=None, **changes):
    ticket = ticket or client.post("/api/reset/begin", json=WHERE).json["ticket"]
    body = {"ticket": ticket, "kind": "conditional", "reason": "why", "track_checked": True}
    return client.post("/api/reset/confirm", json=body | changes).json


@pytest.fixture
def alone(tmp_path):
    """An office whose evaluator is not there."""
    with office(tmp_path) as (running, app):
        yield running, app


@pytest.mark.req("R12")
def test_a_second_operator_must_be_another_and_a_wheel_voids_the_check(tmp_path, monkeypatch):
    site = replace(PLAIN, chosen={"reset": {"second_operator": True}})
    with (
        LiveBench(site, tmp_path / "bus", KEY) as bench,
        office(tmp_path, site) as (running, app),
    ):
        first, second = signed_in(app), signed_in(app, "MÁSODIK")

        def agree(client, number):
            body = {"number": number, "agrees": True, "track_checked": True}
            return client.post("/api/reset/second", json=body).json

        assert confirm(first) == {"number": 1, "result": "awaiting_second"}
        assert agree(first, 1) == {"error": "same_operator"}
        bench.schedule(wagon(start_s=bench.now_us / 1e6 + 0.1, kmh=500).rows())
        until(lambda: section(first)["direction"] == "forward")
        assert agree(second, 1)["result"] == "wheel_since_check"

        until(lambda: section(first)["resets"].get("conditional") == "accepted")
        stored, send = [], Remote.request

        def watched(*arguments):
            stored.append(running.journal.page("attempts", {})[0]["result"])
            return send(*arguments)

        monkeypatch.setattr(Remote, "request", watched)
        assert agree(second, confirm(first)["number"])["result"] == "accepted"
        assert (stored, agree(second, 2)) == (["sending"], {"error": "begin_again"})
        until(lambda: section(first)["state"] == "clear")
        assert running.journal.page("attempts", {})[0]["second_operator"] == "második"

        bench.schedule([Row(0, "B:running", 0)])
        until(lambda: first.get("/api/state").json["evaluators"][0]["problem"] == "no_answer")
        assert section(first)["state"] == "unknown"


def test_a_reset_needs_sign_in_the_check_a_reason_and_its_own_ticket(alone, monkeypatch):
    _, app = alone
    assert app.test_client().post("/api/reset/begin", json=WHERE).status_code == 401
    client = signed_in(app)
    assert confirm(client, track_checked=False) == {"error": "check_needed"}
    assert (
        confirm(client, reason=" ")
        == confirm(client, reason="x" * 501)
        == {"error": "reason_needed"}
    )
    assert (
        confirm(client, kind="correction") == confirm(client, reason=7) == {"error": "bad_request"}
    )
    ticket = client.post("/api/reset/begin", json=WHERE).json["ticket"]
    assert confirm(signed_in(app, "második"), ticket) == {"error": "begin_again"}
    assert confirm(client, ticket) == {"number": 1, "result": "unreachable"}
    assert confirm(client, ticket) == {"error": "begin_again"}
    monkeypatch.setattr(desk, "VALID_S", -1)
    assert confirm(client) == {"number": 2, "result": "expired"}


def test_nothing_is_sent_if_the_attempt_cannot_be_stored(alone, monkeypatch):
    running, app = alone
    client = signed_in(app)

    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(running.journal, "add_attempt", full)
    monkeypatch.setattr(Remote, "draw_challenges", None)
    assert confirm(client) == {"error": "journal_fails"}


def test_sign_in_is_limited_hashed_and_ends_with_the_operator(alone, tmp_path):
    running, app = alone
    client = signed_in(app, "második")

    def attempt(passphrase):
        return app.test_client().post(
            "/api/sign-in", json={"name": "First", "passphrase": passphrase}
        )

    cookie = attempt(PASSPHRASE).headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=Strict" in cookie
    assert {attempt("wrong").status_code for _ in range(operators.MOST_FAILURES)} == {401}
    assert attempt(PASSPHRASE).status_code == 429
    assert not any(PASSPHRASE.encode() in path.read_bytes() for path in tmp_path.glob("j.sqlite*"))
    running.operators.remove("második")
    assert client.get("/api/state").json["operator"] is None


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"json": WHERE}, 200),
        ({"json": WHERE, "headers": {"Origin": "http://localhost"}}, 200),
        ({"json": WHERE, "headers": {"Origin": "http://localhost:9"}}, 403),
        ({"json": WHERE, "headers": {"Origin": "null"}}, 403),
        ({"json": WHERE, "headers": {"Sec-Fetch-Site": "same-site"}}, 403),
        ({"json": WHERE, "headers": {"Host": "rebound.example"}}, 403),
        ({"data": json.dumps(WHERE), "content_type": "text/plain"}, 415),
        ({"data": "[" * 9000, "content_type": "application/json"}, 400),
        ({"json": WHERE | {"section": "x" * 20_000}}, 413),
        ({"json": WHERE | {"section": "T9"}}, 404),
    ],
)
def test_requests_from_elsewhere_and_bad_ones_are_refused(alone, options, status):
    assert signed_in(alone[1]).post("/api/reset/begin", **options).status_code == status


def test_a_real_office_has_no_bench_controls(alone):
    client = signed_in(alone[1])
    assert client.get("/api/bench").status_code == 404
    assert client.post("/api/bench/key", json={}).status_code == 404
    assert client.get("/api/plan").json["bench"] is False


def test_only_a_signed_in_operator_acknowledges_an_open_alarm(alone):
    anyone, client = alone[1].test_client(), signed_in(alone[1])
    [alarm] = until(lambda: anyone.get("/api/state").json["alarms"])
    path, body = "/api/alarms/acknowledge", {"id": alarm["id"]}
    assert (alarm["name"], anyone.post(path, json=body).status_code) == ("no_port", 401)
    for wrong, status in ((alarm["id"] + 1, 404), (10**30, 404), ("1", 400), (True, 400)):
        assert client.post(path, json={"id": wrong}).status_code == status
    assert client.post(path, json=body).status_code == 200
    assert anyone.get("/api/state").json["alarms"][0]["acknowledged_by"] == "first"


def test_an_old_journal_opened_as_an_archive_calls_nobody(tmp_path):
    with office(tmp_path) as (running, app):
        until(lambda: app.test_client().get("/api/state").json["alarms"])
    with station.running(replace(running.config, archive=True)) as archive:
        assert make_app(archive).test_client().get("/api/state").json["alarms"] == []


def test_a_bad_question_about_the_past_is_refused_and_a_good_one_answered(alone):
    client, trends = alone[1].test_client(), f"/api/trends?evaluator={PLAIN.name}"
    wanted = {
        "/api/playback": 200,
        "/api/playback?at=2026-01-31T10:00Z": 200,
        "/api/playback?at=yesterday": 400,
        "/api/playback?at=-1": 400,
        f"/api/playback?at={'9' * 5000}": 400,
        trends: 200,
        f"{trends}&hours=0": 200,
        f"{trends}&hours={'9' * 18}": 200,
        f"{trends}&hours=1.5": 400,
        "/api/trends?evaluator=other": 404,
        "/api/journal/choices": 200,
        "/api/journal/events?before=x": 400,
        "/api/journal/events?since=x": 400,
        "/api/journal/events.csv?until=x": 400,
        "/api/journal/attempts.csv?section=%27%20OR%201": 200,
        "/api/buses": 200,
    }
    assert {path: client.get(path).status_code for path in wanted} == wanted


def test_programs_find_release_1s_keys_and_the_metrics(alone):
    client = alone[1].test_client()
    [evaluator] = client.get("/api/state").json["evaluators"]
    assert {"name", "problem", "sections", "channels", "fresh_ms"} <= set(evaluator)
    assert {"state", "axles", "resets"} <= set(evaluator["sections"]["T1"])
    found = client.get("/metrics")
    assert (found.mimetype, "# TYPE axlecount_" in found.text) == ("text/plain", True)


def test_sites_share_a_plan_only_as_one_station_with_distinct_sections(tmp_path):
    east = [Site("East", ("P2", "P3"), (Section(name, ("P2",), ("P3",)),)) for name in ("T2", "T1")]

    def drawn(site, station_name):
        both = tuple(Evaluator(each, "port", None, station_name) for each in (PLAIN, site))
        pieces = pieces_of(Config("Office", tmp_path, both))
        return [[len(point["evaluators"]) for point in piece["points"]] for piece in pieces]

    assert drawn(east[0], "One") == [[1, 2, 1]]
    assert drawn(east[0], "") == drawn(east[1], "One") == [[1, 1], [1, 1]]
