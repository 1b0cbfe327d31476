"""Starting, stopping and asking after the engine from outside it. Loads nothing heavy."""

import contextlib
import time
from pathlib import Path

from ..client.address import Address
from ..client.connection import Connection, EngineError, find_engine
from ..client.folders import engine_folder
from ..client.locks import ENGINE_LOCK, engine_lives
from ..client.startup import NO_ANSWER, ask_to_stop, connect_or_start
from ..client.wire import Message
from ..common.errors import ColourTransferError

PATIENCE_SECONDS = 5


def start_engine(keep_running: bool = False, tcp: bool = False) -> Message:
    """The status of the engine that now runs, which may have been running already."""
    with contextlib.closing(connect_or_start(keep_running=keep_running, tcp=tcp)) as connection:
        return connection.status


def engine_status() -> Message | None:
    """None if no engine runs. Never starts one."""
    connection = _reach(engine_folder())
    if connection is None:
        return None
    connection.close()
    return connection.status


def stop_engine() -> bool:
    """Stops an engine of any version, by force if it is frozen. False if none was running."""
    folder = engine_folder()
    address = Address.read(folder)
    try:
        connection = _reach(folder)
    except ColourTransferError:  # frozen, or with no room for one more connection
        pass
    else:
        if connection is None:
            return False
        address = Address.read(folder)
        ask_to_stop(connection)
        if _wait_for_exit(folder, address):
            return True
    if address:
        _kill(address.pid, folder)
    if not _wait_for_exit(folder, address):
        raise EngineError(
            f"The engine could not be stopped; end the process that holds {folder / ENGINE_LOCK}."
        )
    return True


def _reach(folder: Path) -> Connection | None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while engine_lives(folder):
        if connection := find_engine(folder):
            return connection
        if time.monotonic() > deadline:
            raise EngineError(NO_ANSWER)
        time.sleep(0.01)
    return None


def _wait_for_exit(folder: Path, address: Address | None) -> bool:
    """An editor at work may start the next engine straight away, which shows by its new address."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while engine_lives(folder) and Address.read(folder) in (None, address):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True


def _kill(pid: int, folder: Path) -> None:
    """Only if that pid really is this folder's engine: the number may be a sandbox's, or reused."""
    import psutil

    with contextlib.suppress(psutil.Error, OSError, ValueError):
        process = psutil.Process(pid)
        lock = (folder / ENGINE_LOCK).resolve()
        if any(Path(file.path) == lock for file in process.open_files()):
            process.kill()
