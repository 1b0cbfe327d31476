"""The engine's main loop: accepts clients, looks after them, and knows when to exit."""

import contextlib
import logging
import os
import selectors
import socket
import threading
import time
from collections.abc import Sequence

from ..client.folders import log_file
from ..client.wire import PROTOCOL, Message
from ..common.limits import MAX_CONNECTIONS
from ..common.version import VERSION
from .conversation import Conversation
from .endpoint import Endpoint
from .log import trim_log
from .work import Work

_TICK_SECONDS = 0.5
_FINISH_SECONDS = 3  # for requests in progress at a stop; their clients can send them to the next engine

log = logging.getLogger(__name__)


class Daemon:
    """`endpoints` begins with the user's own. Without `idle_seconds` it runs until it is stopped."""

    def __init__(self, endpoints: Sequence[Endpoint], idle_seconds: float | None, started_by: str) -> None:
        self.work = Work()
        self.seats = threading.Semaphore(MAX_CONNECTIONS)
        self._endpoints = endpoints
        self._idle_seconds = idle_seconds
        self._started_by = started_by
        self._conversations: list[Conversation] = []
        self._last_busy = time.monotonic()
        self._reason_to_stop = ""
        self._bell, self._bell_push = socket.socketpair()

    def status(self) -> Message:
        return {
            "protocol": PROTOCOL,
            "version": VERSION,
            "started_by": self._started_by,
            "pid": os.getpid(),
            "transport": self._endpoints[0].transport,
            "keep_running": self._idle_seconds is None,
            "connections": sum(
                conversation.is_admitted and conversation.is_alive() for conversation in self._conversations
            ),
            **self.work.counters(),
        }

    def stop(self, reason: str) -> None:
        """For any thread, and for signal handlers."""
        if not self._reason_to_stop:
            self._reason_to_stop = reason
            self._bell_push.send(b"!")

    def run(self) -> None:
        log.info("Engine %s started, pid %d, on %s", VERSION, os.getpid(), self._endpoints[0].transport)
        threading.Thread(target=self.work.prepare, daemon=True).start()
        with selectors.DefaultSelector() as selector:
            selector.register(self._bell, selectors.EVENT_READ)
            for endpoint in self._endpoints:
                selector.register(endpoint.listener, selectors.EVENT_READ, endpoint)
            while not self._reason_to_stop:
                for key, _ in selector.select(_TICK_SECONDS):
                    if key.data:
                        self._accept(key.data)
                self._look_after()
        log.info("Stopping: %s", self._reason_to_stop)
        for endpoint in self._endpoints:
            endpoint.withdraw()
        deadline = time.monotonic() + _FINISH_SECONDS
        for conversation in self._conversations:
            conversation.finish()
        for conversation in self._conversations:
            conversation.join(max(0, deadline - time.monotonic()))

    def _accept(self, endpoint: Endpoint) -> None:
        # Connections that have not shown the token make way, so that they cannot keep the user out.
        strangers = [conversation for conversation in self._conversations if not conversation.is_admitted]
        for stranger in strangers[:-MAX_CONNECTIONS]:
            stranger.finish()
        with contextlib.suppress(OSError):  # the client has already gone
            conversation = Conversation(endpoint.listener.accept()[0], endpoint.address, self)
            conversation.start()
            self._conversations.append(conversation)

    def _look_after(self) -> None:
        now = time.monotonic()
        for conversation in self._conversations:
            conversation.tick(now)
            self._last_busy = max(self._last_busy, conversation.last_busy(now))
        self._conversations = [
            conversation for conversation in self._conversations if conversation.is_alive()
        ]
        trim_log(log_file())
        if not self._endpoints[0].can_be_found():
            self.stop("its files were removed or changed, so no client could find it")
        elif self._idle_seconds is not None and now - self._last_busy > self._idle_seconds:
            self.stop("it is idle")
