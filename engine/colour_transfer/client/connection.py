"""One connection to a running engine: the handshake, then requests and replies in turn."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Sequence

from ..common import limits
from ..common.errors import ColourTransferError
from .address import Address
from .locks import engine_lives
from .wire import PROTOCOL, Channel, Message, encode

_HELLO_SECONDS = 2


class EngineError(ColourTransferError):
    """The engine could not be started or reached; the request itself may be sound."""


class Cancelled(ColourTransferError):
    def __init__(self) -> None:
        super().__init__("The colour transfer was cancelled.")


class Connection:
    """`status` is what the engine said of itself in the handshake."""

    def __init__(self, channel: Channel, status: Message) -> None:
        self.channel = channel
        self.status = status

    def call(self, frame: Sequence[Any]) -> Message:
        """The reply to an encoded request. A lost or silent connection is an OSError."""
        self.channel.send(frame)
        reply = self.channel.receive()
        while reply.get("reply") == "working":
            reply = self.channel.receive()
        return _result(reply)

    def close(self) -> None:
        self.channel.close()


def find_engine(folder: Path) -> Connection | None:
    """A connection to the engine of this folder, or None if none answers just now."""
    # Without a living engine the address is stale, and its port may be another program's by now.
    address = Address.read(folder) if engine_lives(folder) else None
    if address is None:
        return None
    try:
        channel = Channel(address.dial(folder, _HELLO_SECONDS), _HELLO_SECONDS)
    except OSError:
        return None
    try:
        channel.send(encode({"request": "hello", "protocol": PROTOCOL, "token": address.token}))
        reply = channel.receive(hello=True)
        channel.set_patience(limits.SILENCE_SECONDS)
    except (OSError, ColourTransferError):
        reply = {}
    if reply.pop("proof", None) != address.proof:
        channel.close()
        return None
    if reply.get("reply") != "ok":
        channel.close()
    return Connection(channel, _result(reply))


def _result(reply: Message) -> Message:
    if reply.pop("reply", None) != "ok":
        raise ColourTransferError(str(reply.get("message", "The engine's reply was not understood.")))
    return reply
