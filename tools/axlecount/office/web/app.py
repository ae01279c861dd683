"""The panel's application, with the routes for the present state and for an operator's orders."""

import secrets
import sqlite3
from functools import partial

from flask import Blueprint, Flask, Response, current_app, jsonify, request
from flask.typing import ResponseReturnValue as Reply
from werkzeug.exceptions import HTTPException

from axlecount.office.refusal import RefusedError
from axlecount.office.station import Station
from axlecount.office.web import constants, guard, history, metrics
from axlecount.office.web.guard import field

MAX_REQUEST_BYTES = 16_384
_COOKIE = "axlecount"
_api = Blueprint("api", __name__, url_prefix="/api")


def make_app(station: Station, rehearsal: Blueprint | None = None) -> Flask:
    app = Flask(__name__, static_folder="panel", static_url_path="/panel")
    app.config.update(
        STATION=station, RUN=secrets.token_hex(4), MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES
    )
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.before_request(partial(guard.check_request, station.config.hosts))
    app.after_request(guard.add_headers)
    app.add_url_rule("/", "index", lambda: app.send_static_file("index.html"))
    app.register_error_handler(RefusedError, lambda error: ({"error": error.reason}, error.status))
    app.register_error_handler(HTTPException, lambda error: ({"error": "bad_request"}, error.code))
    app.register_error_handler(sqlite3.Error, lambda _: ({"error": "journal_fails"}, 503))
    app.register_blueprint(_api)
    app.register_blueprint(history.routes(station))
    if rehearsal:
        app.register_blueprint(rehearsal)
    plan = constants.plan(station.config) | {"run": app.config["RUN"], "bench": bool(rehearsal)}
    app.add_url_rule("/api/plan", "plan", lambda: plan)
    app.add_url_rule("/metrics", "metrics", _metrics)
    return app


def _station() -> Station:
    station: Station = current_app.config["STATION"]
    return station


def _token() -> str:
    return request.cookies.get(_COOKIE, "")


def _operator() -> str:
    if name := _station().operators.signed_in(_token()):
        return name
    raise RefusedError("sign_in_first", 401)


def _checked_track() -> None:
    if not field("track_checked", bool):
        raise RefusedError("check_needed")


def _metrics() -> Response:
    return Response(metrics.exposition(_station()), content_type=metrics.CONTENT_TYPE)


@_api.get("/state")
def _state() -> Reply:
    station = _station()
    return {
        "run": current_app.config["RUN"],
        "evaluators": station.indications(),
        "controllers": station.controllers(),
        "alarms": [] if station.config.archive else station.alarms.open(),
        "operator": station.operators.signed_in(_token()),
        "waiting": station.desk.waiting(),
        "journal_fails": station.journal_fails(),
    }


@_api.get("/buses")
def _buses() -> Reply:
    return {"buses": _station().buses()}


@_api.post("/sign-in")
def _sign_in() -> Response:
    name, passphrase = field("name", str), field("passphrase", str)
    token = _station().operators.sign_in(name, passphrase, request.remote_addr or "")
    response = jsonify(operator=_station().operators.signed_in(token))
    secure = request.headers.get("Origin", "").startswith("https:")
    response.set_cookie(_COOKIE, token, httponly=True, samesite="Strict", secure=secure)
    return response


@_api.post("/sign-out")
def _sign_out() -> Reply:
    _station().operators.sign_out(_token())
    return {"operator": None}


@_api.post("/reset/begin")
def _begin() -> Reply:
    operator = _operator()
    return {
        "ticket": _station().desk.begin(operator, field("evaluator", str), field("section", str))
    }


@_api.post("/reset/confirm")
def _confirm() -> Reply:
    operator = _operator()
    _checked_track()
    fields = (field(name, str) for name in ("ticket", "kind", "reason"))
    number, result = _station().desk.confirm(operator, *fields)
    return {"number": number, "result": result}


@_api.post("/reset/second")
def _second() -> Reply:
    operator, number, agrees = _operator(), field("number", int), field("agrees", bool)
    if agrees:
        _checked_track()
    return {"number": number, "result": _station().desk.second(operator, number, agrees=agrees)}


@_api.post("/alarms/acknowledge")
def _acknowledge() -> Reply:
    operator = _operator()
    _station().alarms.acknowledge(field("id", int), operator)
    return {"operator": operator}
