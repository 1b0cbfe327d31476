"""Keeps the panel in step with one document, and passes on what the user asks for."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from krita import Document

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.common.options import MAX_PINS
from colour_transfer.editor import results, settings, wording
from colour_transfer.editor.choices import Choices, Colour, Source
from colour_transfer.editor.host import Busy
from colour_transfer.editor.moment import all_sources
from colour_transfer.editor.session import Session
from colour_transfer.editor.transfer import Preview
from colour_transfer.editor.viewport import View
from colour_transfer.editor.waking import wake_engine
from colour_transfer.editor.worker import Post

from . import colours
from .activity import is_pointer_down
from .host import KritaHost
from .notices import Notices
from .qt import QtGui
from .subject import Subject
from .tiles import refresh_tiles
from .widgets.panel import Panel

_WAIT_IN_SILENCE_SECONDS = 1.0
_PAINT_HINT = "Paint black for the second palette, white for the first."


class Controller:
    """Also the session's listener."""

    def __init__(self, document: Document, panel: Panel, post: Post) -> None:
        wake_engine()
        self.host = KritaHost(document, panel)
        self.session = Session(self.host, post, self)
        self.session.look_at(panel.viewer.view)
        self.notices = Notices(panel)
        self._panel, self._subject = panel, Subject(self.host)
        self._on_show: object = None
        self._target: Source | None = None
        self._active: Source | None = None
        self._revision: object = None
        self._picture: object = None
        self._is_to_paint = False
        self._problem_before_apply: str | None = None  # None while there is no Apply
        self._hindered_since = math.inf

    @property
    def _choices(self) -> Choices:
        return self._subject.shown.choices

    def close(self) -> None:
        self.session.close()
        self.host.close()

    def follow(self) -> None:
        """Catches up with the document. Krita has no signals for that, so call it often."""
        can_catch_up = not (self.session.applying or self.host.is_busy())
        if can_catch_up:
            if not self.host.brush.is_moving:
                self._active = (
                    self.host.active_layer()
                )  # first, because Krita 6 runs its event loop meanwhile
            if not self.host.is_open:
                return
            self._subject.follow(self.host.entries(), self.host.results(), self._active)
            self._show()
        try:
            stamps = self.host.stamps(all_sources(self._choices, self._subject.entries))
            if can_catch_up:
                self._check_for_edits(stamps)
            is_hindered = False
        except Busy:
            is_hindered = not is_pointer_down()  # the artist knows of a stroke under their own hand
        self._hindered_since = min(self._hindered_since, time.monotonic()) if is_hindered else math.inf
        self.notices.waiting = time.monotonic() - self._hindered_since > _WAIT_IN_SILENCE_SECONDS
        self.notices.refresh()

    def choose(self, choices: Choices) -> None:
        self.show_note("")
        self._subject.choose(choices)
        self._show()

    def choose_target(self, target: Source) -> None:
        self.show_note("")
        self._subject.choose_target(target)
        self._show()

    def look_at(self, view: View) -> None:
        self.session.look_at(view)

    def pick(self, x: int, y: int, as_pin: bool) -> None:
        """The original's colour, as a new pin or else as the foreground colour."""

        def use(colour: Colour) -> None:
            if as_pin:
                self._panel.form.add_pin(colour)
            else:
                colours.set_foreground(self._panel, QtGui.QColor.fromRgbF(*colour))

        if as_pin and len(self._choices.pins) == MAX_PINS:
            raise ColourTransferError(f"There can be at most {MAX_PINS} pins.")
        if not self.session.applying:
            self.session.pick(self._choices, x, y, use)

    def retry(self) -> None:
        """After the engine has been repaired."""
        self.notices.problem, self._on_show = "", None
        self.notices.set_outcome("")
        self._panel.clear_pictures()
        self._show()

    def convert(self) -> None:
        self.host.convert(self._choices.target)
        self.show_note("")

    def apply(self, as_new: bool = False, paint: bool = False) -> None:
        """With the choices on show, even if the active layer has changed since."""
        self.host.finish_move_or_transform()
        choices, made, _ = self._subject.shown
        if as_new or made is None:
            self._start(choices, None, paint)
            return
        if self.host.is_busy():  # the result cannot be read, to see if it was painted on
            raise ColourTransferError("Finish the stroke, filter, move or transform first.")
        wanted = replace(choices, output=wording.EDITABLE) if paint else choices
        question = results.update_question(
            self._subject.entries, made, wanted, self.host.is_edited(made.source)
        )
        if question:
            self._panel.ask(
                question, lambda update: self._start(choices, made.source if update else None, paint)
            )
        else:
            self._start(choices, made.source, paint)

    def cancel(self) -> None:
        self.session.cancel()
        if not self.session.applying:
            self._end_apply()
            self.show_note("Cancelled; nothing was changed.")

    def export(self, path: str, lut_size: int) -> None:
        self.session.export(self._choices, path, lut_size)

    def show_preview(self, preview: Preview) -> None:
        self._panel.show_preview(preview)
        convertible = bool(preview.problem) and self.host.needs_converting(self._choices.target)
        self._panel.offer_to_convert(convertible)
        notes = [preview.problem] if convertible else [self._subject.shown.note, *preview.notes, self._hint()]
        self.notices.problem = "" if convertible else preview.problem
        self.notices.hint = " ".join(filter(None, notes))
        self.notices.refresh()

    def show_busy(self, busy: bool) -> None:
        self._panel.show_busy(busy)

    def show_progress(self, fraction: float) -> None:
        self._panel.show_progress(fraction)

    def show_applied(self) -> None:
        assert self.host.result
        if not self._subject.shown.updates:
            self.host.store_choices(self._choices)
        settings.remember_palette(self._choices, self.host.name)
        self._end_apply()
        self._panel.large.close()
        self.notices.set_outcome(self.host.result.summary)
        self.notices.waiting = False
        if self._is_to_paint:
            self.host.announce(_PAINT_HINT)
        self.follow()

    def show_note(self, text: str) -> None:
        if text:
            self.notices.problem = ""
        self.notices.set_outcome(text)
        self.notices.refresh()

    def show_error(self, text: str) -> None:
        ends_apply = self._problem_before_apply is not None and not self.session.applying
        is_news = ends_apply and text != self._problem_before_apply
        if ends_apply:
            self._end_apply()
        if is_news:  # it must outlast the previews of whatever the artist has been doing meanwhile
            self.notices.set_outcome(text, failed=True)
            self.host.announce(text)
        elif text == wording.NOTHING_THERE:
            self.notices.set_outcome(text)
        else:
            self.notices.problem = text
        self.notices.waiting = False
        self.notices.refresh()

    def _start(self, choices: Choices, replaces: Source | None, paint: bool) -> None:
        if not self.host.is_open:
            return
        self.host.prepare_to_apply(replaces)
        self._problem_before_apply = self.notices.problem
        self.notices.problem, self.notices.waiting, self._is_to_paint = "", False, paint
        self.show_note("")
        self._panel.show_applying(True)
        self.session.apply(choices, replaces, paint)

    def _end_apply(self) -> None:
        self._problem_before_apply = None
        self._panel.show_applying(False)

    def _check_for_edits(self, stamps: object) -> None:
        # Files and swatches have no stamps, so they are looked at when the pointer comes or goes.
        revision = stamps, self._panel.underMouse()
        picture = self.host.picture_stamp()
        if (revision, picture) != (self._revision, self._picture):
            self.session.check_for_edits()
            if picture != self._picture:  # whatever is in view: it may have caused or cured a problem
                self.session.preview(self._subject.entries, self._choices)
            self._revision, self._picture = revision, picture
        elif not (self._panel.is_busy or self.session.thumbnails.busy or is_pointer_down()):
            tiles = self._panel.tiles_in_sight()
            refresh_tiles(self.host, self.session.thumbnails, self._subject.entries, self._choices, tiles)

    def _hint(self) -> str:
        masks, entries = {palette.mask for palette in self._choices.palettes}, self._subject.entries
        if any(e.source in masks and e.owner == self._choices.target and e.suggest for e in entries):
            return "Painting this mask makes holes on the canvas, but the result will have none."
        return ""

    def _show(self) -> None:
        entries, (choices, updates, _) = self._subject.entries, self._subject.shown
        if (entries, self._subject.shown) == self._on_show:
            return
        if choices.target != self._target:
            self._panel.clear_pictures()
        self._on_show, self._target = (entries, self._subject.shown), choices.target
        self.host.work_on(choices, updates)
        self._panel.show_choices(entries, choices, updates is not None)
        self.session.preview(entries, choices)
