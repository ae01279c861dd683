"""One office bus: a serial port or a TCP gateway, shared in turn by all who ask."""

import logging
import os
import time
from collections.abc import Callable, Sequence
from typing import Self
from urllib.parse import urlsplit

from pymodbus import FramerType, ModbusException
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.pdu import ModbusPDU

from axlecount.errors import CommandError, InputError
from axlecount.model.site import Site

_GATEWAYS = {"tcp": FramerType.RTU, "modbus-tcp": FramerType.SOCKET}
_ANSWER_WITHIN_S = 0.3  # a channel needs 30 ms; the rest is for modems and gateways
_LONGEST_BYTES = 8 + 255  # of a request with its reply

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # each failure is reported here instead


class BusError(CommandError):
    def __init__(self, reason: str, text: str) -> None:
        super().__init__(text)
        self.reason = reason  # a name for the panel to translate


class Bus:
    """It opens the port at the first request, and again after a failure. Not thread-safe."""

    def __init__(self, port: str, site: Site) -> None:
        self.port = port
        self._gap_s = max(3.5 * site.office_byte_s, 0.00175)
        timeout_s = _ANSWER_WITHIN_S + _LONGEST_BYTES * site.office_byte_s
        self._client: ModbusSerialClient | ModbusTcpClient
        if "://" in port:
            scheme, host, number = gateway(port)
            self._client = ModbusTcpClient(
                host, port=number, framer=_GATEWAYS[scheme], timeout=timeout_s, retries=0
            )
            return
        parity = site.setting("office", "parity")
        if os.path.realpath(port).startswith("/dev/pts/"):  # a pseudo-terminal refuses parity
            parity = "none"
        self._client = ModbusSerialClient(
            port,
            baudrate=site.setting("office", "baud"),
            parity=parity[0].upper(),
            stopbits=2 if parity == "none" else 1,
            timeout=timeout_s,
            retries=0,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._client.close()  # type: ignore[no-untyped-call]

    def read_input(self, unit: int, address: int, count: int) -> list[int]:
        read = self._client.read_input_registers
        return self._ask(unit, lambda: read(address, count=count, device_id=unit), count)

    def read_holding(self, unit: int, address: int, count: int) -> list[int]:
        read = self._client.read_holding_registers
        return self._ask(unit, lambda: read(address, count=count, device_id=unit), count)

    def write(self, unit: int, address: int, values: Sequence[int]) -> None:
        self._ask(unit, lambda: self._client.write_registers(address, [*values], device_id=unit), 0)

    def _ask(self, unit: int, request: Callable[[], ModbusPDU], count: int) -> list[int]:
        if not self._client.connect():
            raise BusError("no_port", f"{self.port}: cannot be opened, or is in use")
        time.sleep(self._gap_s)
        try:
            reply = request()
        except (ModbusException, OSError):
            self.close()  # so that a late reply is not taken for the next one
            raise BusError("no_answer", f"{self.port}: unit {unit} does not answer") from None
        if reply.isError():
            text = f"{self.port}: unit {unit} answers with Modbus exception {reply.exception_code}"
            raise BusError("no_answer" if reply.exception_code > 9 else "not_an_evaluator", text)
        if count and len(reply.registers) != count:
            self.close()
            raise BusError("no_answer", f"{self.port}: unit {unit} answers another question")
        return list(reply.registers)


def gateway(port: str) -> tuple[str, str, int]:
    """Scheme, host and port number."""
    try:
        parts = urlsplit(port)
        if (
            parts.scheme in _GATEWAYS
            and parts.hostname
            and parts.port
            and not parts.path.strip("/")
        ):
            return parts.scheme, parts.hostname.encode("idna").decode(), parts.port
    except ValueError:
        pass
    raise InputError(f"{port!r} is no gateway; write tcp://HOST:PORT or modbus-tcp://HOST:PORT")
