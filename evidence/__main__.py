"""Runs the evidence, prints it as Markdown, and exits 1 if any part fails."""

import argparse
import sys
from collections.abc import Callable

from evidence import campaign, mutation, search, soak, traceability
from evidence.report import Report

PARTS: dict[str, Callable[[], Report]] = {
    "traceability": traceability.run,
    "campaign": campaign.run,
    "search": search.run,
    "soak": soak.run,
    "mutation": mutation.run,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m evidence", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(PARTS)}")
    chosen, failed = parser.parse_args().parts or list(PARTS), False
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"no part is named {unknown[0]}")
    for name in chosen:
        report = PARTS[name]()
        print(report, flush=True)
        failed |= bool(report.failures)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
