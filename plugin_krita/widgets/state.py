"""What the parts of the form have in common."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Callable, Sequence

from colour_transfer.editor.choices import Choices
from colour_transfer.editor.host import Entry


class FormState:
    """What is on show. `report` is given the choices as the user wants them instead."""

    def __init__(self, report: Callable[[Choices], None]) -> None:
        self.entries: Sequence[Entry] = ()
        self.choices = Choices()
        self.report = report

    def change(self, **changes: Any) -> None:
        self.report(replace(self.choices, **changes))

    def change_palette(self, index: int, **changes: Any) -> None:
        self.report(self.choices.with_palette(index, **changes))
