"""Runs every check, and gives the results as the tables that the manual prints."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from axlecount.boards.reference import designs
from circuits.simulation import (
    buses,
    closed_loop,
    contacts,
    faults,
    field,
    flasher,
    front_end,
    latent,
    point_failures,
    relay,
    supply,
)
from circuits.simulation.faults import Verdict
from circuits.simulation.figures import Figure, fact, figure
from circuits.simulation.spice import Simulator


@dataclass(frozen=True)
class Table:
    name: str
    rows: Sequence[Sequence[object]]  # the first is the heading
    missed: Sequence[str] = ()

    def markdown(self) -> str:
        lines = ["| " + " | ".join(map(str, row)) + " |" for row in self.rows]
        return "\n".join([lines[0], "|---" * len(self.rows[0]) + "|", *lines[1:]])

    def aligned(self) -> str:
        cells = [[str(cell) for cell in row] for row in self.rows]
        widths = [min(max(map(len, column)), 64) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _figures(name: str, figures: Sequence[Figure]) -> Table:
    rows = [(f.name, f.found, f.limit if f.met else f"**missed:** {f.limit}") for f in figures]
    missed = [f"{name}: {f.name}: {f.found}, not {f.limit}" for f in figures if not f.met]
    return Table(name, [(name, "Simulated", "Limit"), *rows], missed)


def tables(simulator: Simulator) -> Iterator[Table]:
    board, controller = designs.evaluator(), designs.controller()
    yield _figures("Relay", relay.figures(simulator, board) + contacts.figures(simulator, board))
    found = front_end.thresholds(simulator, board)
    yield _figures("Front end", front_end.figures(simulator, board, designs.neighbour(), found))
    worst = front_end.cases(found)
    for cable in field.CABLES:
        yield _figures(f"Over {cable.name}", closed_loop.figures(simulator, board, cable, worst))
    yield _figures("Supply", supply.figures(simulator, board))
    yield _figures("Buses", buses.figures(simulator, board))
    yield _figures("Crossing", flasher.figures(simulator, controller))

    outside = point_failures.field_failures(simulator, board)
    rows = [(name, "falls" if falls else "stays high", *rest) for name, falls, *rest in outside]
    yield Table("Outside the cabinet", [("Failure", "`ok`", "Class", "The firmware"), *rows])

    broken = faults.of(field.parts_of(board, "A"))
    yield from failure_tables(
        {
            "Front end": point_failures.part_failures(simulator, board, broken),
            "Relay drive": relay.failures(simulator, board),
            "Relay contacts": contacts.failures(simulator, board),
            "Flasher": flasher.failures(simulator, controller),
        },
        relay.failures(simulator, designs.plain_drive()),
        sum(rank == faults.DANGEROUS for _, _, rank, _ in outside),
    )


def failure_tables(
    blocks: dict[str, list[Verdict]], plain: list[Verdict], unseen: int
) -> Iterator[Table]:
    def counted(name: str, verdicts: list[Verdict]) -> list[object]:
        ranks = Counter(verdict.rank for verdict in verdicts)
        parts = {verdict.fault.part for verdict in verdicts}
        return [name, len(parts), len(verdicts), *(ranks[rank] for rank in faults.CLASSES)]

    every = [verdict for verdicts in blocks.values() for verdict in verdicts]
    rows = [counted(*block) for block in (blocks | {"All": every}).items()]
    rows.append(counted("For comparison: a plain transistor drive", plain))
    heading = ("Block", "Parts", "Failures", *(rank.capitalize() for rank in faults.CLASSES))
    dangerous = [f"{v.fault} is dangerous: {v.detail}" for v in every if v.rank == faults.DANGEROUS]
    yield Table("Part failures", [heading, *rows], dangerous)

    names = Counter(verdict.detail for verdict in every if verdict.rank == faults.FOUND)
    yield Table("Found by", [("Found as", "Failures"), *names.most_common()])

    waiting: dict[tuple[str, str], list[Verdict]] = defaultdict(list)
    for block, verdicts in blocks.items():
        for verdict in verdicts:
            if verdict.rank == faults.LATENT:
                waiting[block, latent.waits_for(verdict)].append(verdict)
    listed = [(block, _listed(alike), second) for (block, second), alike in waiting.items()]
    unexplained = [
        f"nothing says what {some} waits for" for _, some, second in listed if not second
    ]
    yield Table("Latent", [("Block", "Latent failure", "Waits for"), *listed], unexplained)

    condemned = sum(verdict.rank == faults.DANGEROUS for verdict in plain)
    boards = (designs.evaluator(), designs.neighbour(), designs.controller())
    complaints = "; ".join(complaint for board in boards for complaint in board.complaints)
    yield _figures(
        "In all",
        [
            fact("Complaints of the electrical rule check", complaints or "none", "none"),
            figure("Dangerous part failures", len(dangerous), "", most=0, digits=0),
            figure("The same of the plain transistor drive", condemned, "", least=1, digits=0),
            figure("Dangerous failures outside the cabinet, which remain", unseen, "", digits=0),
        ],
    )


def _listed(verdicts: Iterable[Verdict]) -> str:
    hows = defaultdict(list)
    for verdict in verdicts:
        hows[verdict.fault.part.reference].append(verdict.fault.how)
    return "; ".join(f"{reference} {', '.join(how)}" for reference, how in hows.items())
