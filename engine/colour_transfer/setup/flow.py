"""An offer as a window shows it: the words, one button, and progress. The window only polls and draws."""

from __future__ import annotations

import threading
import traceback
from dataclasses import dataclass
from typing import Callable

from ..common.errors import ColourTransferError
from .job import Job, Stopped
from .offers import Offer

POLL_MS = 100
TITLE = "Colour Transfer's engine"
COPY = "Copy report"


@dataclass(frozen=True)
class View:
    """`status` is the step in hand, or why the last attempt ended. A button with no label is hidden."""

    text: str
    report: str
    status: str
    button: str
    is_busy: bool
    fraction: float | None


class Flow:
    def __init__(self, offer: Callable[[], Offer]) -> None:
        self.is_done = False
        self._status = ""
        self._has_failed = False
        self._job: Job | None = None
        self._thread: threading.Thread | None = None
        try:
            self._offer = offer()
        except (ColourTransferError, OSError) as error:
            self._offer = Offer(str(error))
        if not self._offer.button:
            self.press()

    def view(self) -> View:
        job, offer = self._job, self._offer
        text, report = _printable(offer.text), _printable(offer.report)
        if job:
            return View(text, report, f"{job.text or 'Starting'}…", "Cancel", True, job.fraction)
        button = "Try again" if self._has_failed else offer.button
        return View(text, report, _printable(self._status), button, False, None)

    def press(self) -> None:
        job, work = self._job, self._offer.work
        if job:
            job.cancel()
        elif work:
            self._job = Job()
            self._thread = threading.Thread(target=self._work, args=(work, self._job), daemon=True)
            self._thread.start()

    def close(self) -> None:
        """Cancels, and waits for the programs that were started to end, which is at once."""
        job = self._job
        if job and self._thread:
            job.cancel()
            self._thread.join()

    def _work(self, work: Callable[[Job], Offer | None], job: Job) -> None:
        self._status, self._has_failed = "", False
        try:
            following = work(job)
            self._offer, self.is_done = following or self._offer, following is None
        except Stopped:
            self._status = "Cancelled. Finished downloads are kept." if self._offer.button else "Cancelled."
        except ColourTransferError as error:
            self._status, self._has_failed = str(error), True
        except Exception as error:
            traceback.print_exc()
            self._status, self._has_failed = f"Setting up met an unexpected fault ({error!r}).", True
        finally:
            self._job = None


def _printable(text: str) -> str:
    """A path may hold bytes that are no letter, which the toolkits refuse."""
    whole = text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in whole)
