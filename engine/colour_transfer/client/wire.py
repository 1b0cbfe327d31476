"""Frames on a socket: a msgpack map, with bulk bytes attached behind it (see docs/protocol.md).

Editors have only msgpack's pure-Python code, which copies every byte several times. Attachments
bypass it: they go from the caller's buffer to the socket, and from the socket to their final object.
"""

from __future__ import annotations

import contextlib
import socket
import struct
import sys
from dataclasses import dataclass
from typing import Any, Callable, Dict, Sequence

import msgpack

from ..common import limits
from ..common.errors import ColourTransferError

PROTOCOL = 1

Message = Dict[str, Any]

_PREFIX = struct.Struct(">II")  # the message's size, the number of attachments
_ATTACHMENT_TYPE = 1
_SOCKET_BUFFER_BYTES = 4 * limits.MIB
# An editor's embedded Python may not ignore SIGPIPE, which would end the editor with the engine.
# Linux has a flag against it, and macOS a socket option that Python does not name. Windows has no SIGPIPE.
_SEND_FLAGS = getattr(socket, "MSG_NOSIGNAL", 0)
_MACOS_SO_NOSIGPIPE = 0x1022


class FrameError(ColourTransferError):
    """A frame beyond the limits. It is left unread, so the connection cannot go on."""


class Silence(OSError):
    """The other end neither sent nor took a byte in the time allowed."""


@dataclass(frozen=True)
class Attachment:
    """Marks a buffer in a message as bulk bytes. The receiver sees the bytes in its place."""

    data: Any


def encode(message: Message) -> list[Any]:
    """The frame, as buffers to send in turn."""
    attachments: list[memoryview] = []

    def attach(value: Any) -> msgpack.ExtType:
        if not isinstance(value, Attachment):
            raise TypeError(f"it holds a value of type {type(value).__name__}")
        attachments.append(memoryview(value.data).cast("B"))
        return msgpack.ExtType(_ATTACHMENT_TYPE, bytes([(len(attachments) - 1) % 256]))

    try:
        # File names may hold lone surrogates, which UTF-8 cannot carry.
        packed = msgpack.packb(message, default=attach, unicode_errors="replace")
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise ColourTransferError(f"The message cannot be sent to the engine ({error}).") from error
    sizes = [len(attachment) for attachment in attachments]
    _check_size(len(packed), limits.MAX_MESSAGE_BYTES, "bytes of message")
    _check_size(len(sizes), limits.MAX_ATTACHMENTS, "attachments")
    _check_size(sum(sizes), limits.MAX_ATTACHED_BYTES, "attached bytes")
    head = _PREFIX.pack(len(packed), len(sizes)) + struct.pack(f">{len(sizes)}I", *sizes)
    return [head + packed, *attachments]


def decode(packed: bytes, attachments: Sequence[Any]) -> Message:
    unused = {bytes([index]): attachment for index, attachment in enumerate(attachments)}

    def attachment_for(code: int, index: bytes) -> Any:
        if code != _ATTACHMENT_TYPE or index not in unused:
            raise ValueError("it refers to an attachment that is missing or already used")
        return unused.pop(index)

    try:
        message = msgpack.unpackb(
            packed,
            ext_hook=attachment_for,
            max_array_len=limits.MAX_LIST_ITEMS,
            max_map_len=limits.MAX_MAP_ITEMS,
        )
    except (ValueError, OverflowError, msgpack.UnpackException) as error:
        cause = str(error)[:80] or "it is damaged or nested too deeply"
        raise ColourTransferError(f"The message is not msgpack within the limits ({cause}).") from error
    if not isinstance(message, dict):
        raise ColourTransferError("The message must be a msgpack map.")
    _check_nesting(message, limits.MAX_NESTING)
    return message


def _check_size(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise FrameError(f"This frame may hold at most {limit:,} {unit}, not {size:,}.")


def _check_nesting(container: dict | list, levels_left: int) -> None:
    if levels_left == 0:
        raise ColourTransferError(f"The message is nested more than {limits.MAX_NESTING} levels deep.")
    for item in container.values() if isinstance(container, dict) else container:
        if isinstance(item, (dict, list)):
            _check_nesting(item, levels_left - 1)


class Channel:
    """A connected socket that carries frames. A lost connection is an OSError."""

    def __init__(self, connected: socket.socket, patience: float) -> None:
        self.socket = connected
        connected.setblocking(True)
        if sys.platform == "darwin":
            connected.setsockopt(socket.SOL_SOCKET, _MACOS_SO_NOSIGPIPE, 1)
        self.set_patience(patience)
        if connected.family == socket.AF_INET:
            connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        else:
            with contextlib.suppress(OSError):  # macOS refuses a size that Linux would just cap
                connected.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SOCKET_BUFFER_BYTES)

    def set_patience(self, seconds: float) -> None:
        """How long the other end may be silent.

        These are the system's time-outs. Python's own make the socket non-blocking, so that a strip
        crosses in many small calls, each of which waits for the GIL of a busy editor.
        """
        if sys.platform == "win32":
            value = struct.pack("L", round(seconds * 1000))
        else:
            value = struct.pack("ll", *divmod(round(seconds * 1e6), 1_000_000))
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            self.socket.setsockopt(socket.SOL_SOCKET, option, value)

    def send(self, frame: Sequence[Any]) -> None:
        for part in frame:
            if len(part):
                _patiently(self.socket.sendall, part, _SEND_FLAGS)

    def receive(self, *, hello: bool = False, allocate: Callable[[int], Any] | None = None) -> Message:
        """The next message. Its attachments are `bytes`, or else buffers made by `allocate`.

        The frames of the handshake, `hello`, come from a stranger and must be tiny.
        """
        size, count = _PREFIX.unpack(self._read(_PREFIX.size))
        _check_size(size, limits.MAX_HELLO_BYTES if hello else limits.MAX_MESSAGE_BYTES, "bytes of message")
        _check_size(count, 0 if hello else limits.MAX_ATTACHMENTS, "attachments")
        sizes = struct.unpack(f">{count}I", self._read(4 * count))
        _check_size(sum(sizes), limits.MAX_ATTACHED_BYTES, "attached bytes")
        packed = self._read(size)
        return decode(packed, [self._fill(allocate(n)) if allocate else self._read(n) for n in sizes])

    def interrupt(self) -> None:
        """End the connection from any thread, waking the one that waits on it."""
        with contextlib.suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self.socket.close()

    def _read(self, size: int) -> bytes:
        parts = []
        while size:
            parts.append(self._receive_some(self.socket.recv, size))
            size -= len(parts[-1])
        return b"".join(parts)  # nearly always one part, which join returns without a copy

    def _fill(self, buffer: Any) -> memoryview:
        whole = rest = memoryview(buffer)
        while len(rest):
            rest = rest[self._receive_some(self.socket.recv_into, rest, 0) :]
        return whole

    def _receive_some(self, receive: Callable[..., Any], *arguments: Any) -> Any:
        received = _patiently(receive, *arguments, socket.MSG_WAITALL)
        if not received:
            raise ConnectionResetError("the connection was closed")
        return received


def _patiently(transfer: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return transfer(*arguments)
    except (BlockingIOError, TimeoutError, socket.timeout) as error:
        raise Silence("timed out") from error
