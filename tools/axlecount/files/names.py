"""The rule for names that users give to points, sections, road signals and barriers."""

from collections.abc import Iterable

from axlecount.files.toml import Table
from axlecount.words import folded, quoted

MAX_NAME_BYTES = 48
_SYNTAX = ':,;="'  # of traces and probe mappings


def check_names(
    table: Table, places: Iterable[tuple[str, tuple[str, ...]]], reserved: dict[str, str]
) -> None:
    """`places` are the names with their keys in the table. `reserved` says who owns a name."""
    seen: set[str] = set()
    for name, keys in places:
        if not 0 < len(name.encode()) <= MAX_NAME_BYTES:
            cause = f"{quoted(name)} must be 1 to {MAX_NAME_BYTES} bytes of UTF-8"
        elif set(folded(name)) & set(_SYNTAX):
            cause = f"{quoted(name)} must not hold any of {' '.join(_SYNTAX)}"
        elif folded(name) in reserved:
            cause = f"this name belongs to {reserved[folded(name)]}"
        elif folded(name) in seen:
            cause = f"{name} is named twice; names must differ by more than letter case"
        else:
            seen.add(folded(name))
            continue
        raise table.error(cause, *keys)


def spelt(names: Iterable[str], known: Iterable[str]) -> tuple[str, ...]:
    """Each name as its definition spells it. An unknown one is left for the site's rules."""
    spellings = {folded(name): name for name in known}
    return tuple(spellings.get(folded(name), name) for name in names)
