"""One office bus, shared in turn by all who ask. Each reply is checked against its request."""

import struct
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Self

from axlecount.errors import CommandError
from axlecount.model import messages
from axlecount.model.site import Site
from axlecount.office.bus import ports
from axlecount.office.bus.errors import KINDS, BusErrors
from axlecount.office.bus.replies import Heard, find_reply, left_over

_ANSWER_WITHIN_S = 0.3  # a channel needs 30 ms; the rest is for modems and gateways
_LONGEST_BYTES = 8 + 255  # of a request with its reply
_TRIES, _PATIENT_TRIES = 2, 4  # of a read
_LATE_FOR = 4
_MOST_HEARD = 2048  # bytes; a bus that babbles is not listened to for longer
_TCP_HEAD = struct.Struct(">HHH")  # transaction, protocol, length
_GATEWAY_EXCEPTIONS = (10, 11)  # it has no way to the unit, or got no reply


class BusError(CommandError):
    def __init__(self, reason: str, text: str) -> None:
        super().__init__(text)
        self.reason = reason  # a name for the panel to translate


class Bus:
    """It opens the port at the first request, and again after a failure. Not thread-safe."""

    def __init__(self, port: str, site: Site, *, patient: bool = False) -> None:
        """A command is `patient`. A poller is not, since a dead unit would hold up the others."""
        self.port = port
        self.errors = BusErrors()
        self._site, self._patient = site, patient
        self._gap_s = max(3.5 * site.office_byte_s, 0.00175)
        self._timeout_s = _ANSWER_WITHIN_S + _LONGEST_BYTES * site.office_byte_s
        self._scheme = ports.gateway(port)[0] if "://" in port else None
        self._open: ports.Port | None = None
        self._last: tuple[bytes, bool] | None = None  # the last request, and if it was answered
        self._transaction = 0
        self._late_for = 0  # requests, in which an earlier one's reply may still turn up

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        port, self._open, self._last = self._open, None, None
        if port:
            with suppress(OSError):
                port.close()

    def read_input(self, unit: int, address: int, count: int) -> list[int]:
        return self._read(messages.frame(unit, messages.READ_INPUT, address, count))

    def read_holding(self, unit: int, address: int, count: int) -> list[int]:
        return self._read(messages.frame(unit, messages.READ_HOLDING, address, count))

    def write(self, unit: int, address: int, values: Sequence[int]) -> None:
        """Sent once, whatever comes back."""
        request = messages.write_frame(unit, address, values)
        self._reply(unit, self._exchange(request))

    def nonsense(self, unit: int, reason: str, text: str) -> BusError:
        """For a sound reply whose values cannot be used."""
        self.errors.add(unit, "nonsense")
        return BusError(reason, f"{self.port}: unit {unit} {text}")

    def _read(self, request: bytes) -> list[int]:
        silences = 0
        for _ in range(_PATIENT_TRIES if self._patient else _TRIES):
            heard = self._exchange(request)
            silences += "silence" in heard.errors
            if heard.reply or silences > self._patient:
                break
        return messages.values_in(self._reply(request[0], heard))

    def _reply(self, unit: int, heard: Heard) -> bytes:
        where = f"{self.port}: unit {unit}"
        if not heard.reply:
            if heard.errors[-1] == "silence":
                raise BusError("no_answer", f"{where} does not answer")
            raise BusError("unreadable", f"{where} cannot be read: {KINDS[heard.errors[-1]]}")
        if heard.reply[1] & messages.EXCEPTION:
            code = heard.reply[2]
            silent = code in _GATEWAY_EXCEPTIONS
            self.errors.add(unit, "silence" if silent else "exception")
            text = f"{where} answers with Modbus exception {code}"
            raise BusError("no_answer" if silent else "not_an_evaluator", text)
        return heard.reply

    def _exchange(self, request: bytes) -> Heard:
        try:
            port = self._open = self._open or ports.open_port(self.port, self._site)
            time.sleep(self._gap_s)
            self._empty(port)
            ask = self._ask_by_tcp if self._scheme == ports.MODBUS_TCP else self._ask_by_rtu
            heard = ask(port, request)
        except OSError:
            self.close()
            self.errors.add_request(request[0], ["no_port"])
            raise BusError("no_port", f"{self.port}: cannot be opened, or is in use") from None
        heard = Heard(heard.reply, tuple(map(self._unless_late, heard.errors)))
        self.errors.add_request(request[0], heard.errors)
        is_owed = {"silence", "cut_short", "other_reply"}.intersection(heard.errors)
        self._late_for = _LATE_FOR if is_owed else max(self._late_for - 1, 0)
        self._last = (request, bool(heard.reply))
        if self._scheme and not heard.reply:  # a gateway that has restarted needs a new connection
            self.close()
        return heard

    def _empty(self, port: ports.Port) -> None:
        """So that a late reply is not taken for the next one."""
        if (rest := b"".join(port.read(0))) and self._last:
            request, answered = self._last
            kind = left_over(request if answered else None, rest)
            self.errors.add(request[0], self._unless_late(kind))

    def _unless_late(self, kind: str) -> str:
        return "other_reply" if kind == "two_replies" and self._late_for else kind

    def _ask_by_rtu(self, port: ports.Port, request: bytes) -> Heard:
        port.write(request)
        data, heard = b"", find_reply(request, b"")
        for _ in range(2):  # a reply that has begun gets as long again, for a gateway that stalls
            for piece in filter(None, port.read(self._timeout_s)):
                data += piece
                heard = find_reply(request, data)
                if heard.reply or len(data) > _MOST_HEARD:
                    return heard
            if "cut_short" not in heard.errors:
                break
        return heard

    def _ask_by_tcp(self, port: ports.Port, request: bytes) -> Heard:
        """Modbus TCP has a numbered head in place of the CRC."""
        self._transaction = (self._transaction + 1) % 2**16
        port.write(_TCP_HEAD.pack(self._transaction, 0, len(request) - 2) + request[:-2])
        data = b""
        for piece in port.read(self._timeout_s):
            data += piece
            if len(data) >= _TCP_HEAD.size:
                transaction, protocol, length = _TCP_HEAD.unpack_from(data)
                if (transaction, protocol) != (self._transaction, 0):
                    return Heard(None, ("garbage" if protocol else "other_reply",))
                if len(body := data[_TCP_HEAD.size :]) >= length:
                    return find_reply(request, messages.with_crc(body[:length]))
        return Heard(None, ("cut_short" if data else "silence",))
