"""`axlecount status`."""

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from axlecount.cli import options as shared
from axlecount.firmware.tables.codes import CHANNELS

if TYPE_CHECKING:
    from axlecount.office.bus.pair import Own, Pair


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_bus(parser)
    shared.add_evaluator(parser)


def run(options: argparse.Namespace) -> int:
    """Exits 1 if a channel does not answer."""
    from axlecount.office.bus.remote import Remote, RemoteController
    from axlecount.office.state.indication import agreed, agreed_controller
    from axlecount.office.terminal.status_text import controller_lines, status_lines
    from axlecount.office.terminal.visit import sites_on_one_bus, visiting

    sites = sites_on_one_bus(options.site, options.encoding, options.evaluator)
    failed, pages = False, []
    with visiting(options.port, sites[0]) as bus:
        for site in sites:
            statuses = _read(Remote(site, bus))
            shown = agreed(site, list(statuses.values()))
            failed |= len(statuses) < len(CHANNELS)
            pages += [status_lines(shown, statuses)] if statuses else []
            document = {"type": "status", **shown, "channels": _documents(statuses)}
            if site.controller:
                own = _read(controller := RemoteController(site, bus))
                road = agreed_controller(site, list(own.values()))
                failed |= len(own) < len(CHANNELS)
                pages += [controller_lines(controller.name, road, own)] if own else []
                document["controller"] = {**road, "channels": _documents(own)}
            if options.json:
                shared.print_json(document | {"bus": bus.errors.summary()})
        if pages and not options.json:
            print("\n\n".join("\n".join(page) for page in pages))
    return int(failed)


def _read(pair: "Pair[Own]") -> "dict[str, Own]":
    from axlecount.files.text import notice
    from axlecount.office.bus.client import BusError

    statuses = {}
    for channel in CHANNELS:
        try:
            statuses[channel] = pair.status(channel)
        except BusError as error:
            notice(f"{pair.name}, channel {channel}: {error}")
    return statuses


def _documents(statuses: "dict[str, Own]") -> dict[str, object]:
    return {name: asdict(statuses[name]) if name in statuses else None for name in CHANNELS}
