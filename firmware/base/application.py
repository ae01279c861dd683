"""What the base asks of an application."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .cycle import Base
    from .service.log import Log
    from .service.status import Status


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


class Service:
    """Shows the application to the office. It changes no vital word."""

    def step(self) -> object:
        """After each vital cycle. It returns nothing, and may be viper."""

    def use_spare_time(self) -> None:
        """After a vital cycle in which the office got no answer."""

    def refresh(self) -> None:
        """Brings its registers of the status block up to date."""

    def refresh_detail(self) -> None:
        """The same for the detail block."""

    def halted(self, fault: int) -> None:
        """Called once. From now on the vital memory may be corrupt."""

    def takes(self, subject: int, kind: int) -> bool:
        """Whether the office may make such a request at all."""
        return False

    def hand_in(self, subject: int, kind: int, age: int) -> None:
        """A request with a good signature, which began `age` cycles ago."""


class Parts:
    """Builds an application at start-up. Each application's parts.py has one, as `PARTS`."""

    number: int  # codes.EVALUATOR or codes.CONTROLLER
    further_files: "tuple[str, ...]" = ()  # each NAME.json is read into the site, under NAME

    def needs(self, site: "dict[str, Any]", pairs: int) -> Needs:
        """Raises if the site is unsafe. `pairs` is the board's number of relay outputs."""
        raise NotImplementedError

    def application(self, base: "Base", site: "dict[str, Any]") -> Application:
        raise NotImplementedError

    def service(self, application: "Any", status: "Status", log: "Log") -> Service:  # noqa: ANN401
        raise NotImplementedError
