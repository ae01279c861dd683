"""Chainage as Hungarian railways write it: hectometres + metres, so 17+43 is 1,743 m."""

import re

_FORM = re.compile(r"([-−]?)([0-9]{1,5}) ?\+ ?([0-9]{1,3})(?:[.,]([0-9]{1,2}))?")


def parse(text: str) -> float:
    """Metres from the start of the line. Raises ValueError with the cause."""
    found = _FORM.fullmatch(text)
    if not found:
        raise ValueError('write hectometres + two digits of metres, such as "17+43" for 1,743 m')
    sign, hundreds, metres, fraction = found.groups("0")
    if len(metres) == 3:
        meant = written(int(hundreds) * 1000 + float(f"{metres}.{fraction}"))
        raise ValueError(f'this looks like kilometres + metres; if so, write "{sign}{meant}"')
    if len(metres) == 1:
        raise ValueError(f"the metres need two digits: +0{metres} or +{metres}0")
    distance_m = int(hundreds) * 100 + float(f"{metres}.{fraction}")
    return -distance_m if sign else distance_m


def written(position_m: float) -> str:
    """To the centimetre. Before the start of the line, the sign belongs to the whole."""
    hundreds, centimetres = divmod(round(abs(position_m) * 100), 10_000)
    sign = "-" if round(position_m * 100) < 0 else ""
    return f"{sign}{hundreds}+{centimetres / 100:05.2f}".rstrip("0").removesuffix(".")
