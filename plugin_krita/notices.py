"""Chooses the docker's one message from all that there is to say, so that none outlives its truth."""

from __future__ import annotations

from typing import Callable

from .widgets.panel import Panel

WAITING = (
    "Waiting for Krita to finish a stroke, filter, move or transform. Enter confirms a move or transform."
)


class Notices:
    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._shown: tuple[str, bool] | None = None
        self.waiting = False
        self.problem = ""  # until the next preview
        self.hint = ""
        self._outcome: Callable[[], str] = str
        self._failed = False

    def set_outcome(self, text: Callable[[], str] | str, failed: bool = False) -> None:
        """What was last done. It stays until the docker is used again; a function is asked each time."""
        self._outcome, self._failed = (lambda: text) if isinstance(text, str) else text, failed

    def take_outcome(self, other: Notices, title: str) -> None:
        """From a document that the artist left during Apply."""
        outcome = other._outcome()
        if outcome or other.problem:
            self.set_outcome(f"In “{title}”: {outcome or other.problem}", other._failed or not outcome)

    def show_fault(self, text: str) -> None:
        self.problem = text
        self._show(text, True)

    def refresh(self) -> None:
        outcome, failed = self._outcome(), self._failed
        if self.waiting:
            self._show(WAITING, False)
        elif failed or self.problem:
            self._show(" ".join(dict.fromkeys((outcome if failed else "", self.problem))).strip(), True)
        else:
            self._show(outcome or self.hint, False)

    def _show(self, text: str, is_warning: bool) -> None:
        if (text, is_warning) != self._shown:
            self._shown = text, is_warning
            self._panel.show_message(text, is_warning)
