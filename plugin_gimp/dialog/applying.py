"""From a click on Apply, through whatever must be asked first, to the start of the work."""

from __future__ import annotations

from typing import Callable

from gi.repository import Gimp, Gtk

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import wording
from colour_transfer.editor.choices import Choices
from colour_transfer.editor.faults import describe
from colour_transfer.editor.session import Session

from ..host import GimpHost
from . import advice
from .messages import ask

_APPLY_AGAIN = " If it is only hidden, click {} again."


class Applying:
    """`stopped` says why the last Apply stopped, while that would otherwise not be seen."""

    def __init__(
        self,
        host: GimpHost,
        session: Session,
        window: Gtk.Window,
        catch_up: Callable[[], None],
        started: Callable[[], None],
        complain: Callable[[str], None],
    ) -> None:
        self.stopped = ""
        self.choices: Choices | None = None
        self._host, self._session, self._window = host, session, window
        self._catch_up, self._started, self._complain = catch_up, started, complain
        self._asked = False  # whether a hidden layer is meant

    @staticmethod
    def updates(host: GimpHost, choices: Choices) -> bool:
        return host.earlier is not None and choices.output != wording.IN_PLACE

    def ask_again(self) -> None:
        if self._asked:
            self._asked, self.stopped = False, ""

    def start(self, choices: Choices, may_update: bool, paint: bool, agreed: bool = False) -> None:
        """`agreed`: the artist has said that Update may discard their work."""
        host, self.stopped = self._host, ""
        self._catch_up()
        replaces = (
            host.earlier.source if host.earlier and may_update and self.updates(host, choices) else None
        )
        if not advice.is_rgb(host.image):

            def convert() -> None:
                advice.convert(host.image)
                self.start(choices, may_update, paint)

            ask(self._window, advice.not_rgb(host.image), {wording.CONVERT: convert})
            return
        try:
            host.hold(choices)
            self._check_transform(choices, wording.UPDATE if replaces else wording.APPLY)
            question = host.question_before_update(choices) if replaces and not agreed else ""
        except ColourTransferError as error:
            self._complain(describe(error))
            return
        if question:
            answers = {
                wording.APPLY_AS_NEW: lambda: self.start(choices, False, paint),
                wording.UPDATE: lambda: self.start(choices, True, paint, agreed=True),
            }
            ask(self._window, question, answers)
            return
        self.choices = choices
        Gimp.progress_init(wording.APPLYING)
        self._session.apply(choices, replaces, paint)
        self._started()

    def _check_transform(self, choices: Choices, button: wording.Control) -> None:
        layer = advice.in_transform(self._host, choices)
        if layer and not self._asked:
            self._asked = True
            self.stopped = advice.HIDDEN.format(layer.get_name()) + _APPLY_AGAIN.format(button.label)
            raise ColourTransferError(self.stopped)
