"""Connect or start: however many clients try at once, and whatever was left behind, one engine runs."""

from __future__ import annotations

import contextlib
import threading
import time
from pathlib import Path
from typing import Iterator

from ..common.version import VERSION
from .connection import Cancelled, Connection, EngineError, find_engine
from .folders import engine_folder
from .installed import engine_command, release
from .launch import Launch
from .locks import START_LOCK, FileLock, engine_lives
from .privacy import make_private
from .wire import PROTOCOL, Message, encode

START_SECONDS = 30
NO_ANSWER = f"The engine does not answer; to try again, first run: {engine_command('engine stop')}"


def connect_or_start(
    cancelled: threading.Event | None = None, *, keep_running: bool = False, tcp: bool = False
) -> Connection:
    """A running engine is replaced if an older install left it, or if it lacks what is asked for."""
    folder = engine_folder()
    make_private(folder)
    connection = find_engine(folder)
    if connection and not _suits(connection.status, keep_running, tcp):
        connection.close()
        connection = None
    if connection is None:
        attempts = _attempts(cancelled or threading.Event())
        lock = FileLock(folder / START_LOCK)
        while not lock.acquire():
            next(attempts)
        try:
            connection = _start(folder, attempts, keep_running, tcp)
        finally:
            lock.release()
    if connection.status.get("protocol") != PROTOCOL:
        connection.close()
        raise EngineError(
            f"This plug-in (version {VERSION}) cannot work with the engine (version "
            f"{connection.status.get('version')}); close the editor and run: {engine_command('install')}"
        )
    return connection


def ask_to_stop(connection: Connection) -> None:
    with contextlib.closing(connection), contextlib.suppress(OSError):  # it may be stopping already
        connection.call(encode({"request": "stop"}))


def _start(folder: Path, attempts: Iterator[None], keep_running: bool, tcp: bool) -> Connection:
    launch = None
    while True:
        connection = find_engine(folder)
        if connection:
            if launch or _suits(connection.status, keep_running, tcp):
                return connection
            keep_running |= connection.status.get("keep_running") is True
            ask_to_stop(connection)
        elif not (launch and launch.is_alive()) and not engine_lives(folder):
            flags = ["--keep-running"] * keep_running + ["--tcp"] * tcp
            launch = Launch(["--started-by", VERSION, *flags])
        next(attempts)


def _attempts(cancelled: threading.Event) -> Iterator[None]:
    """Pauses before each further attempt, and raises when there should be no more."""
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        if cancelled.wait(0.01):
            raise Cancelled
        yield
    raise EngineError(NO_ANSWER)


def _suits(status: Message, keep_running: bool, tcp: bool) -> bool:
    """Only a newer install replaces an engine, so two installs never take turns at it. Nor does one
    try twice: if a client as new as this one started that engine, there is no newer to be had."""
    newest = max(release(status.get("version")), release(status.get("started_by")))
    return (
        newest >= release(VERSION)
        and (status.get("keep_running") is True or not keep_running)
        and (status.get("transport") == "tcp" or not tcp)
    )
