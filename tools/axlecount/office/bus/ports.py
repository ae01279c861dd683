"""The ways to an office bus: a serial port, or a TCP connection to a gateway."""

import os
import socket
import time
from collections.abc import Iterator
from typing import Protocol
from urllib.parse import urlsplit

import serial

from axlecount.errors import InputError
from axlecount.model.site import Site

MODBUS_TCP = "modbus-tcp"
_GATEWAYS = ("tcp", MODBUS_TCP)
_SLICE_S = 0.02
_CONNECT_WITHIN_S = 1
_MOST_BYTES = 4096


class Port(Protocol):
    """Each method raises OSError if the port has gone."""

    def write(self, data: bytes) -> None: ...

    def read(self, wait_s: float) -> Iterator[bytes]:
        """What has come, and what comes in that time, piece by piece."""

    def close(self) -> None: ...


def open_port(name: str, site: Site) -> Port:
    """Raises OSError."""
    return _Gateway(*gateway(name)[1:]) if "://" in name else _Serial(name, site)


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


class _Serial:
    def __init__(self, name: str, site: Site) -> None:
        parity = site.setting("office", "parity")
        if os.path.realpath(name).startswith(("/dev/pts/", "/dev/ttys")):
            parity = "none"  # a pseudo-terminal refuses parity
        try:
            self._serial = serial.Serial(
                name,
                baudrate=site.setting("office", "baud"),
                parity=parity[0].upper(),
                stopbits=2 if parity == "none" else 1,
                timeout=_SLICE_S,
                write_timeout=1,
                exclusive=True,
            )
        except Exception as error:  # a driver's refusal comes as termios.error, which is no OSError
            raise OSError(str(error)) from None

    def write(self, data: bytes) -> None:
        self._serial.write(data)

    def read(self, wait_s: float) -> Iterator[bytes]:
        until_s = time.monotonic() + wait_s
        while time.monotonic() < until_s:
            yield self._serial.read(self._serial.in_waiting or 1)
        yield self._serial.read(self._serial.in_waiting)

    def close(self) -> None:
        self._serial.close()


class _Gateway:
    def __init__(self, host: str, number: int) -> None:
        self._socket = socket.create_connection((host, number), _CONNECT_WITHIN_S)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def write(self, data: bytes) -> None:
        self._socket.settimeout(_CONNECT_WITHIN_S)
        self._socket.sendall(data)

    def read(self, wait_s: float) -> Iterator[bytes]:
        until_s = time.monotonic() + wait_s
        while wait_s >= 0:
            self._socket.settimeout(wait_s)
            try:
                piece = self._socket.recv(_MOST_BYTES)
            except (TimeoutError, BlockingIOError):
                return
            if not piece:
                raise ConnectionResetError("the gateway has closed the connection")
            yield piece
            wait_s = until_s - time.monotonic()

    def close(self) -> None:
        self._socket.close()
