"""The errors that end a command with a message and no traceback."""

from pathlib import Path


class CommandError(Exception):
    """A check failed, or a board or bus did not answer."""

    exit_status = 1


class InputError(CommandError):
    """Bad input or usage."""

    exit_status = 2

    def __init__(self, cause: str, file: Path | str | None = None, line: int | None = None) -> None:
        place = "" if file is None else f"{file}: " if line is None else f"{file}:{line}: "
        super().__init__(place + cause)
