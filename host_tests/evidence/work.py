"""Spreads work over the processors, and takes from earlier runs what they have finished."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from axlecount.progress import progress
from host_tests.evidence.store import Store, sources_hash

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass
class Resumed:
    store: Store
    jobs: int = 0
    reused: int = 0


_resumed: list[Resumed] = []


@contextmanager
def resuming(store: Store) -> Iterator[Resumed]:
    """Only within this does `spread` keep and reuse results, so a test always does its work."""
    _resumed.append(Resumed(store))
    try:
        yield _resumed[-1]
    finally:
        _resumed.pop()


def spread(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    what: str,
    workers: int | None = None,
    reads: Sequence[Path] = (),
) -> list[Result]:
    """In the order of the items. With one worker, the work is done in this process.

    A result may depend only on `work` with its arguments, on the item, and on the Python files
    of the store's sources and of the folders in `reads`.
    """
    results: dict[int, Result] = {}
    if _resumed:
        store = _widened(_resumed[-1].store, reads)
        results = {n: kept for n, item in enumerate(items) for kept in store.load((work, item))}
        _resumed[-1].jobs += len(items)
        _resumed[-1].reused += len(results)
        work = partial(_done_and_kept, store, work)
    left = {n: item for n, item in enumerate(items) if n not in results}
    with progress(what) as show, ProcessPoolExecutor(workers) as pool:
        done = map(work, left.values()) if workers == 1 else pool.map(work, left.values())
        for n, result in zip(left, done, strict=True):
            results[n] = result
            show(len(results), len(items))
    return [results[n] for n in range(len(items))]


def _widened(store: Store, reads: Sequence[Path]) -> Store:
    """Raises if the sources are no longer those that this process has imported."""
    if sources_hash(store.sources) != store.hash:
        raise RuntimeError("a source has changed since the evidence was started")
    sources = (*store.sources, *reads)
    return Store(store.folder, sources, sources_hash(sources))


def _done_and_kept(store: Store, work: Callable[[Item], Result], item: Item) -> Result:
    result = work(item)
    store.keep((work, item), result)
    return result


def batches(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    return [items[at : at + size] for at in range(0, len(items), size)]
