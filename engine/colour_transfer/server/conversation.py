"""One client's connection, on a thread of its own, so that nothing a client does can hold up another."""

import contextlib
import logging
import secrets
import selectors
import socket
import threading
import time
from typing import Protocol

from ..client.address import Address
from ..client.connection import Cancelled
from ..client.folders import log_file
from ..client.wire import PROTOCOL, Channel, FrameError, Message, encode
from ..common import limits
from ..common.errors import ColourTransferError
from .work import Work

HELLO_SECONDS = 5
_WORKING_SECONDS = 1

log = logging.getLogger(__name__)


class Service(Protocol):
    """What all conversations share."""

    work: Work
    seats: threading.Semaphore

    def status(self) -> Message: ...

    def stop(self, reason: str) -> None: ...


class Conversation(threading.Thread):
    def __init__(self, connected: socket.socket, address: Address, service: Service) -> None:
        super().__init__(daemon=True)
        self.is_admitted = False
        self._channel = Channel(connected, limits.SILENCE_SECONDS)
        self._address = address
        self._service = service
        self._speaks_our_protocol = False
        self._opened = time.monotonic()
        self._answered = 0.0
        self._in_request = False
        self._finishing = False
        self._sending = threading.Lock()
        self._silent_since: float | None = None  # while a request is being worked on

    def run(self) -> None:
        with contextlib.closing(self._channel), contextlib.suppress(OSError):
            hello = self._receive_hello()
            if hello is None:
                self._send(_error("The first request must be hello, with the token from engine.json."))
            elif not self._service.seats.acquire(blocking=False):
                full = _error(f"The engine already has {limits.MAX_CONNECTIONS} connections, its limit.")
                self._send({**full, "proof": self._address.proof})
            else:
                try:
                    self._serve(hello)
                finally:
                    self._service.seats.release()

    def last_busy(self, now: float) -> float:
        return now if self._in_request else self._answered

    def tick(self, now: float) -> None:
        """Ends a handshake that drags on, and tells a waiting client that we live. Never blocks."""
        if not self.is_admitted and now - self._opened > HELLO_SECONDS:
            self.finish()
        if self._sending.acquire(blocking=False):
            with contextlib.suppress(OSError, ValueError):  # a closed socket cannot be selected
                is_due = self._silent_since is not None and now - self._silent_since >= _WORKING_SECONDS
                if is_due and self._is_ready(selectors.EVENT_WRITE, 0):
                    self._silent_since = now
                    self._channel.send(encode({"reply": "working"}))
            self._sending.release()

    def finish(self) -> None:
        """End the connection, after the request in progress if there is one."""
        self._finishing = True
        if not self._in_request:
            self._channel.interrupt()

    def _receive_hello(self) -> Message | None:
        """Nothing but the token is looked at until it has proved right."""
        try:
            hello = self._channel.receive(hello=True)
        except ColourTransferError:
            return None
        token = hello.get("token")
        if isinstance(token, str) and secrets.compare_digest(token.encode(), self._address.token.encode()):
            return hello if hello.get("request") == "hello" else None
        return None

    def _serve(self, hello: Message) -> None:
        self.is_admitted = True
        self._speaks_our_protocol = hello.get("protocol") == PROTOCOL
        self._send({"reply": "ok", "proof": self._address.proof, **self._service.status()})
        while not self._finishing:
            self._is_ready(selectors.EVENT_READ, None)  # between requests, a client may rest at will
            if self._client_has_gone():
                return
            self._in_request = True
            try:
                self._send(self._next_reply())
            finally:
                self._in_request = False

    def _next_reply(self) -> Message:
        try:
            request = self._channel.receive(allocate=_allocate)
        except (FrameError, MemoryError) as error:
            self._finishing = True
            return _reply_to(error)
        except ColourTransferError as error:
            return _reply_to(error)
        self._silent_since = time.monotonic()
        try:
            return {"reply": "ok", **self._answer(request.pop("request", None), request)}
        except Exception as error:
            return _reply_to(error)

    def _answer(self, name: object, fields: Message) -> Message:
        if name == "status":
            return self._service.status()
        if name == "stop":
            self._service.stop("a client asked")
            return {}
        if not self._speaks_our_protocol:
            raise ColourTransferError(f"This engine speaks only protocol {PROTOCOL}.")
        try:
            return self._service.work.answer(name, fields, self._raise_if_abandoned)
        finally:
            self._answered = time.monotonic()

    def _send(self, reply: Message) -> None:
        try:
            frame = encode(reply)
        except ColourTransferError as error:
            frame = encode(_reply_to(error))
        with self._sending:
            self._silent_since = None
            self._channel.send(frame)

    def _raise_if_abandoned(self) -> None:
        if self._is_ready(selectors.EVENT_READ, 0) and self._client_has_gone():
            raise Cancelled

    def _client_has_gone(self) -> bool:
        try:
            return not self._channel.socket.recv(1, socket.MSG_PEEK)
        except OSError:
            return True

    def _is_ready(self, event: int, timeout: float | None) -> bool:
        with selectors.DefaultSelector() as selector:
            selector.register(self._channel.socket, event)
            return bool(selector.select(timeout))


def _allocate(size: int) -> object:
    import numpy as np  # only now, so that the engine listens before numpy has loaded

    return np.empty(size, np.uint8)  # unlike a bytearray it costs nothing until bytes really arrive


def _reply_to(error: Exception) -> Message:
    if isinstance(error, ColourTransferError):
        return _error(str(error))
    if isinstance(error, MemoryError):
        return _error("The engine has not enough memory for this request.")
    log.error("A request failed", exc_info=error)
    return _error(f"The engine met an unexpected {type(error).__name__}; the details are in {log_file()}.")


def _error(sentence: str) -> Message:
    return {"reply": "error", "message": sentence}
