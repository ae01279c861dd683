"""What the vital cycle asks of an application."""


class Needs:
    """How the base must be laid out for one site."""

    def __init__(
        self,
        *,
        state_words: int,
        fixed_words: int,
        outputs: int,
        report_words: int,
        fault_codes: int,
        input_lines: "list[int]",
        levels_under_test: int,
    ) -> None:
        self.state_words = state_words  # of guarded memory, with the base's own
        self.fixed_words = fixed_words
        self.outputs = outputs  # relays with a read-back
        self.report_words = report_words  # of 16 bits, sent to the other channel in each cycle
        self.fault_codes = fault_codes  # one more than the highest code
        self.input_lines = input_lines  # for each subject of INPUT_STAGE, its bits of a sample
        self.levels_under_test = levels_under_test  # what the test pulse makes of those bits


class Application:
    """The vital part. All its state and settings are in the base's guarded memory."""

    def decide(self) -> int:
        """Once a cycle: reads the base's inputs, fills its report, returns the outputs to drive."""
        raise NotImplementedError

    def known_answer(self) -> bool:
        """Works a made-up case in memory of its own, and says whether the result is right."""
        raise NotImplementedError
