"""Keeps other web sites out of the panel, and checks what a request says."""

import ipaddress
from typing import TypeVar
from urllib.parse import urlsplit

from flask import Response, request

from axlecount.office.refusal import RefusedError

Value = TypeVar("Value", str, int, bool)

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",  # an old picture must never come from a cache
}


def check_request(hosts: tuple[str, ...]) -> None:
    """A name that is not ours may be another site's, pointed at this machine."""
    try:
        name = urlsplit(f"//{request.host}").hostname or ""
        origin = urlsplit(request.headers.get("Origin", f"//{request.host}")).netloc
        if name not in ("localhost", *hosts):
            ipaddress.ip_address(name)
    except ValueError:
        raise RefusedError("unknown_host", 403) from None
    from_elsewhere = request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none")
    if origin.lower() != request.host.lower() or (from_elsewhere and request.path != "/"):
        raise RefusedError("cross_site", 403)
    if request.method == "POST" and not request.is_json:  # which no plain form can send
        raise RefusedError("bad_request", 415)


def add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def field(name: str, kind: type[Value]) -> Value:
    """From the request's JSON object."""
    try:
        body = request.get_json(silent=True)
        value = body.get(name) if isinstance(body, dict) else None
        str(value).encode()  # JSON can carry half a character
    except (RecursionError, ValueError):
        value = None
    if type(value) is not kind:
        raise RefusedError("bad_request")
    return value
