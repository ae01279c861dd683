"""`axlecount office`."""

import argparse
import logging
import secrets
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from axlecount import EXAMPLES
from axlecount.cli import options as shared
from axlecount.errors import InputError

_THREADS = 12  # a reset holds one for a few seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("config", type=Path, nargs="?", metavar="FILE", help="the configuration")
    source.add_argument(
        "--demo",
        type=Path,
        nargs="?",
        const=EXAMPLES / "stations/passing-loop.toml",
        metavar="SITE",
        help="a rehearsal of this site file, or of an example: simulated boards, with trains to "
        "send and things to break",
    )
    parser.add_argument(
        "--archive", type=Path, metavar="FILE", help="show this archive, and open no port"
    )
    parser.add_argument("--listen", metavar="ADDRESS:PORT", help="default: 127.0.0.1:8080")
    shared.add_encoding(parser)


def run(options: argparse.Namespace) -> int:
    from waitress.server import create_server

    from axlecount.files.text import notice
    from axlecount.office import station
    from axlecount.office.config import address, load_config
    from axlecount.office.web import app

    try:
        listen = options.listen and address(options.listen)
    except ValueError as error:
        raise InputError(f"--listen: {error}") from None
    if options.archive and not options.config:
        raise InputError("--archive goes with the office's own configuration file")
    logging.basicConfig(format="axlecount: %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    shared.end_on_termination()
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        if options.demo:
            from axlecount.files.station import load_station
            from axlecount.office.rehearsal import routes, stage

            rehearsed = load_station(options.demo, options.encoding)
            config, on_stage = stack.enter_context(stage.on_benches(rehearsed))
            controls = routes.controls(on_stage)
        else:
            config, controls = load_config(options.config, options.encoding), None
        if options.archive:
            config = replace(config, journal=options.archive, archive=True)
        office = stack.enter_context(
            station.running(replace(config, listen=listen or config.listen))
        )
        host, port = office.config.listen
        try:
            server = create_server(
                app.make_app(office, controls),
                host="127.0.0.1" if host == "localhost" else host,
                port=port,
                threads=_THREADS,
                max_request_body_size=app.MAX_REQUEST_BYTES,
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot listen on {host}:{port} ({error}); try --listen") from None
        if host not in ("127.0.0.1", "::1", "localhost"):
            notice("this is plain HTTP, and others can reach it: put a TLS proxy in front")
        if options.demo:
            passphrase = secrets.token_hex(6)
            for name in stage.OPERATORS:
                office.operators.add(name, passphrase)
            print(f"Sign in as {' or '.join(stage.OPERATORS)} with the passphrase {passphrase}")
        elif not config.archive and not office.operators.names():
            notice(f"nobody can reset yet: axlecount operator add NAME --office {options.config}")
        shown = f"[{host}]" if ":" in host else host
        port = getattr(server, "effective_port", port)
        print(f"The panel is at http://{shown}:{port}/ until Ctrl-C", flush=True)
        server.run()
    return 0
