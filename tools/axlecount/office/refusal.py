"""How the office says no to the panel."""


class RefusedError(Exception):
    def __init__(self, reason: str, status: int = 400) -> None:
        super().__init__(reason)
        self.reason = reason  # a name for the panel to translate
        self.status = status  # HTTP's
