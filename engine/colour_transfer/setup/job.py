"""A piece of work that another thread can watch and cancel, even while it waits for a program or a server."""

from __future__ import annotations

import signal
import subprocess
import sys
import threading
from concurrent import futures
from pathlib import Path
from typing import Callable, Mapping, Sequence, TypeVar

from ..client.processes import clean_environment, detached, encoded

T = TypeVar("T")
_TICK = 0.05


class Stopped(Exception):
    """The job was cancelled."""


class Job:
    """`text` names the step in hand, and `fraction` is how far it has got, if that can be known."""

    def __init__(self, on_step: Callable[[str], None] = lambda text: None) -> None:
        self.text = ""
        self.fraction: float | None = None
        self._on_step = on_step
        self._cancelled = threading.Event()

    def step(self, text: str, fraction: float | None = None) -> None:
        self.pause(0)
        self.text, self.fraction = text, fraction
        self._on_step(text)

    def cancel(self) -> None:
        self._cancelled.set()

    def pause(self, seconds: float = _TICK) -> None:
        if self._cancelled.wait(seconds):
            raise Stopped

    def wait_for(self, blocking: Callable[[], T]) -> T:
        """On Cancel the call is left to end by itself, so it must change nothing."""
        return self._result(_meanwhile(blocking))

    def run(
        self,
        command: Sequence[str | Path],
        environment: Mapping[str, str] | None = None,
        folder: Path | None = None,
        on_remark: Callable[[str], None] = lambda line: None,
    ) -> subprocess.CompletedProcess[str]:
        """`on_remark` is given each line of its error output. A program that cannot start has failed."""
        self.pause(0)
        try:
            process = subprocess.Popen(
                [encoded(str(argument)) for argument in command],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                cwd=folder,
                env=clean_environment() if environment is None else environment,
                **detached(),
            )
        except OSError as error:
            return subprocess.CompletedProcess(command, 1, "", f"{command[0]}: {error.strerror}")

        def output(is_remarks: bool) -> str:
            stream, lines = process.stderr if is_remarks else process.stdout, []
            assert stream
            with stream:
                for line in stream:
                    lines.append(line.decode("utf-8", "replace").rstrip())
                    if is_remarks:
                        on_remark(lines[-1])
            return "\n".join(lines)

        try:
            reading = _meanwhile(lambda: output(False)), _meanwhile(lambda: output(True))
            said, remarks = map(self._result, reading)
            return subprocess.CompletedProcess(command, self.wait_for(process.wait), said, remarks)
        finally:
            process.kill()
            process.wait()

    def _result(self, future: futures.Future[T]) -> T:
        while not futures.wait([future], _TICK).done:
            self.pause(0)
        self.pause(0)
        return future.result()


def _meanwhile(function: Callable[[], T]) -> futures.Future[T]:
    """In a thread that does not keep the editor from closing, as an executor's would."""
    future: futures.Future[T] = futures.Future()

    def call() -> None:
        if sys.platform != "win32":  # Krita does not ignore it, and would die of a connection that broke
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
        try:
            future.set_result(function())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=call, name="set-up", daemon=True).start()
    return future
