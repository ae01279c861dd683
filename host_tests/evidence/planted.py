"""A bug that is put into the firmware, to show that a check would find it."""

from typing import NamedTuple

from axlecount.image.compile import source


class Planted(NamedTuple):
    name: str
    module: str  # within firmware/, such as "evaluator/crossing"
    right: str
    wrong: str

    @property
    def changed(self) -> dict[str, str]:
        path = f"firmware/{self.module}.py"
        if source(path).count(self.right) != 1:
            raise LookupError(f"{path} no longer has the line into which to plant: {self.name}")
        return {path: source(path).replace(self.right, self.wrong)}
