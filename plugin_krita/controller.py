"""Keeps the panel in step with one document, and passes on what the user asks for."""

from __future__ import annotations

import time
from typing import Sequence

from krita import Document

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import menus
from colour_transfer.editor.applying import INTERRUPTED
from colour_transfer.editor.choices import Choices, Source
from colour_transfer.editor.host import Busy, Entry
from colour_transfer.editor.moment import all_sources
from colour_transfer.editor.session import Session
from colour_transfer.editor.transfer import Preview
from colour_transfer.editor.worker import Post

from .activity import is_pointer_down
from .host import KritaHost
from .notices import Notices
from .widgets.panel import Panel

_WAIT_IN_SILENCE_SECONDS = 1.0


class Controller:
    """Also the session's listener.

    Until the user changes something, the choices are a guess that follows the active layer. From then on they
    are stored in the document, and stay put while the user clicks on other layers to paint them.
    """

    def __init__(self, document: Document, panel: Panel, post: Post) -> None:
        self.host = KritaHost(document, panel)
        self.session = Session(self.host, post, self)
        self.notices = Notices(panel)
        self._panel = panel
        self._entries: Sequence[Entry] = ()
        self._choices = Choices()
        self._revision: object = None
        self._unhindered_at = time.monotonic()

    def follow(self) -> None:
        """Catches up with the document. Krita has no signals for that, so call it often."""
        if not self.session.applying and not self.host.is_busy():
            active = self.host.active_layer()  # first, because Krita 6 runs its event loop meanwhile
            if not self.host.is_open:
                return
            entries = self.host.entries()
            choices = self._current_choices(entries, active)
            if (entries, choices) != (self._entries, self._choices):
                self._show(entries, choices)
        try:
            self._check_for_edits()
            self._unhindered_at = time.monotonic()
        except Busy:
            if is_pointer_down():  # the artist knows of a stroke under their own hand
                self._unhindered_at = time.monotonic()
        self.notices.waiting = time.monotonic() - self._unhindered_at > _WAIT_IN_SILENCE_SECONDS
        self.notices.refresh()

    def choose(self, choices: Choices) -> None:
        self.show_note("")
        self.host.store_choices(choices)
        self._show(self._entries, choices)

    def apply(self) -> None:
        """With the choices on show, even if the active layer has changed since."""
        self.host.finish_move_or_transform()
        self.notices.problem, self.notices.waiting = "", False
        self.show_note("")
        self._panel.show_applying(True)
        self.session.apply(self._choices)

    def cancel(self) -> None:
        self.session.cancel()
        if not self.session.applying:
            self._panel.show_applying(False)
            self.show_note("Cancelled; nothing was changed.")

    def export(self, path: str, lut_size: int) -> None:
        self.session.export(self._choices, path, lut_size)

    def show_preview(self, preview: Preview) -> None:
        self._panel.preview.show_pictures(preview.before, preview.after)
        self._panel.form.show_palettes(preview)
        self.notices.problem, self.notices.hint = preview.problem, self._hint()
        self.notices.refresh()

    def show_busy(self, busy: bool) -> None:
        self._panel.show_busy(busy)

    def show_progress(self, fraction: float) -> None:
        self._panel.show_progress(fraction)

    def show_applied(self) -> None:
        assert self.host.result
        self.host.store_choices(self._choices)
        self._panel.show_applying(False)
        self.notices.set_outcome(self.host.result.summary)
        self.notices.waiting = False
        self.notices.refresh()

    def show_note(self, text: str) -> None:
        if text:
            self.notices.problem = ""
        self.notices.set_outcome(text)
        self.notices.refresh()

    def show_error(self, text: str) -> None:
        if not self.session.applying:
            self._panel.show_applying(False)
        if text.endswith(INTERRUPTED):  # it must outlast the preview of the edit that caused it
            self.notices.set_outcome(text, failed=True)
            self.host.announce(text)
        else:
            self.notices.problem = text
        self.notices.waiting = False
        self.notices.refresh()

    def _check_for_edits(self) -> None:
        # Files and swatches have no stamps, so they are looked at when the pointer comes or goes.
        revision = self.host.stamps(all_sources(self._choices)), self._panel.underMouse()
        if revision != self._revision and not self.session.applying:
            self._revision = revision
            self.session.check_for_edits()

    def _hint(self) -> str:
        masks = {palette.mask for palette in self._choices.palettes}
        if any(e.source in masks and e.owner == self._choices.target and e.suggest for e in self._entries):
            return "Painting this mask makes holes on the canvas, but the result will have none."
        return ""

    def _current_choices(self, entries: Sequence[Entry], active: Source | None) -> Choices:
        """What a deleted layer was chosen for stays stored, so undoing the deletion brings it back."""
        if not any(entry.source == active for entry in entries):
            active = None
        try:
            stored = Choices.from_json(self.host.stored_choices())
        except ColourTransferError:
            return menus.opening_choices(entries, None, active)
        choices = menus.repaired(entries, stored)
        return menus.with_target(entries, choices, active) if active and not choices.target else choices

    def _show(self, entries: Sequence[Entry], choices: Choices) -> None:
        if choices.target != self._choices.target:
            self._panel.preview.clear()
        self._entries, self._choices = entries, choices
        self._panel.form.show_choices(entries, choices)
        self.session.preview(entries, choices)
