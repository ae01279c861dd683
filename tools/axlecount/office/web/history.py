"""The routes that look back: the journal, its export, playback and trends."""

from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue as Reply

from axlecount.office.journal import export
from axlecount.office.journal.events import PAGE, now_ms
from axlecount.office.journal.queries import BOOKS, moment_ms
from axlecount.office.refusal import RefusedError
from axlecount.office.station import Station

_BOOK = f"<any({', '.join(BOOKS)}):book>"
_HOUR_MS = 3_600_000


def routes(station: Station) -> Blueprint:
    api = Blueprint("history", __name__, url_prefix="/api")

    @api.get("/journal/choices")
    def choices() -> Reply:
        return station.journal.choices()

    @api.get(f"/journal/{_BOOK}")
    def page(book: str) -> Reply:
        entries = station.journal.page(book, request.args, _whole("before"))
        return {"entries": entries, "older": entries[-1]["id"] if len(entries) == PAGE else None}

    @api.get(f"/journal/{_BOOK}.csv")
    def as_csv(book: str) -> Response:
        lines = export.as_csv(book, station.journal.everything(book, request.args.to_dict()))
        headers = {"Content-Disposition": f'attachment; filename="{book}.csv"'}
        return Response(lines, mimetype="text/csv", headers=headers)

    @api.get("/playback")
    def playback() -> Reply:
        if not request.args.get("at"):
            return station.playback(station.playback(now_ms())["last_ms"] or now_ms())
        try:
            at_ms = moment_ms(request.args["at"])
        except ValueError:
            raise RefusedError("bad_request") from None
        return station.playback(at_ms)

    @api.get("/trends")
    def trends() -> Reply:
        evaluator, hours = request.args.get("evaluator", ""), _whole("hours")
        return station.trends(evaluator, hours and max(now_ms() - hours * _HOUR_MS, 0))

    return api


def _whole(name: str) -> int | None:
    text = request.args.get(name, "")
    if text and not (text.isascii() and text.isdecimal() and len(text) < 19):
        raise RefusedError("bad_request")
    return int(text) if text else None
