"""What the sites of all applications have in common. The host tools import this module."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

IDENTITY_FORMAT = 1  # of identity.json, beside site.json on a board
FURTHER_FORMAT = 1  # of an application's further files

# key: (default, allowed values)
OFFICE: "dict[str, tuple[Any, Any]]" = {
    "baud": (19200, (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)),
    "parity": ("even", ("even", "odd", "none")),
    "unit_a": (1, range(1, 248)),
    "unit_b": (2, range(1, 248)),
}


class SiteError(Exception):
    """Its arguments are the path of keys to the wrong value, and the cause."""


def check_value(path: "tuple[str, ...]", given: object, setting: "tuple[Any, Any]") -> None:
    default, allowed = setting
    if type(given) is type(default) and given in allowed:
        return
    if isinstance(allowed, range):
        raise SiteError(path, f"must be a whole number from {allowed[0]} to {allowed[-1]}")
    raise SiteError(path, "must be one of " + ", ".join(str(each).lower() for each in allowed))
