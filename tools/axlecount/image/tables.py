"""What a channel gets of firmware/tables/, whose words would not fit on a board."""

from axlecount.firmware.tables import codes, controller_registers, registers

FOLDER = "firmware/tables"

_OF_THE_APPLICATION = {"controller": (controller_registers,)}


def numbers(application: str) -> dict[str, str]:
    """For each table that its firmware imports, a source that has only the constants."""
    return {
        f"{FOLDER}/{table.__name__.rpartition('.')[2]}.py": "".join(
            f"{name} = {value!r}\n"
            for name, value in vars(table).items()
            if name.isupper() and isinstance(value, int | bytes)
        )
        for table in (codes, registers, *_OF_THE_APPLICATION.get(application, ()))
    }
