"""The dialog's side of the conversation with `Session`, and with an image that goes on changing."""

from __future__ import annotations

from typing import Any, Callable

from gi.repository import Gimp, GimpUi, GLib, Gtk

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import menus, steps, wording
from colour_transfer.editor.choices import Choices, Source
from colour_transfer.editor.faults import describe
from colour_transfer.editor.results import revival_note, revived
from colour_transfer.editor.session import Session
from colour_transfer.editor.transfer import Preview

from ..host import GimpHost
from ..results import Result, results_in
from ..setup import help_label, offer_help
from . import advice, frame, receiving
from .applying import Applying
from .controls import Controls
from .form import Form
from .messages import MessageBar, Remedy
from .viewer import Viewer

_LET_GO_MS = 400


def run_dialog(host: GimpHost, opening: steps.Opening) -> Choices | None:
    """The choices that were applied, or None if the user cancelled."""
    GimpUi.init("colour-transfer")
    dialog = Dialog(host, opening)
    dialog.window.connect("destroy", Gtk.main_quit)
    Gtk.main()
    return dialog.applied


def _post(call: Callable[[], None]) -> None:
    GLib.idle_add(call)  # called once, as it returns None


class Dialog:
    def __init__(self, host: GimpHost, opening: steps.Opening) -> None:
        self.applied: Choices | None = None
        self._host, self._note = host, opening.note
        self._verdict: Any = None
        self._problem = ""  # the preview's, which goes with its cause; any other of Apply's outlasts previews
        host.earlier = opening.updates if isinstance(opening.updates, Result) else None
        self.session = Session(host, _post, self)
        self.form = Form(host.entries(), opening.choices, self._changed, self.show_error)
        self.viewer, self.bar = Viewer(self.session.look_at, self._pin), MessageBar()
        self.controls = Controls(self.form, self.session, self._retarget)
        self.progress = Gtk.ProgressBar(text=wording.APPLYING, show_text=True, no_show_all=True)
        for widget in (self.bar.widget, self.progress):
            self.viewer.widget.pack_start(widget, False, False, 0)
        window = self.window = frame.make_window(
            self.form,
            self.viewer.widget,
            self.controls.widget,
            lambda: Applying.updates(host, self.form.choices),
        )
        self._applying = Applying(
            host, self.session, window, self.follow_edits, self._show_applying, self.show_error
        )
        self.form.bind(window, self._entitle)
        receiving.accept_in(window, self.controls.palettes.receive)
        window.connect("response", self._respond)
        window.connect("focus-in-event", lambda *_: self.follow_edits())
        timer = GLib.timeout_add(_LET_GO_MS, self._let_go)
        window.connect("destroy", lambda _: GLib.source_remove(timer))
        window.connect("destroy", lambda _: self.session.close())
        window.show_all()
        self.controls.palettes.gallery.view.grab_focus()
        self.show_note(wording.WORKING)
        self._preview()

    def show_preview(self, preview: Preview) -> None:
        self.viewer.canvas.show(preview)
        self._problem = preview.problem
        problem = preview.problem or self._applying.stopped
        if problem:
            self.show_error(problem)
        elif not self.session.applying:
            text, control, act = self._advice
            remedy = Remedy(control, lambda: self._remedy(act)) if control and act else None
            self.bar.show(" ".join(filter(None, (self._note, *preview.notes, text))), remedy)

    def show_busy(self, busy: bool) -> None:
        self.viewer.spinner.set_property("active", busy)

    def show_progress(self, fraction: float) -> None:
        self.progress.set_fraction(fraction)
        Gimp.progress_update(fraction)

    def show_applied(self) -> None:
        self.applied = self._applying.choices
        self._close()

    def show_note(self, text: str) -> None:
        self.bar.show(text)

    def show_error(self, text: str) -> None:
        label = help_label(text)
        remedy = (
            Remedy(wording.Control(label, label), lambda: offer_help(text, self.window, self._retry))
            if label
            else None
        )
        self.bar.show(text, remedy, warns=True)
        ends_apply = self.progress.get_visible() and not self.session.applying
        if text == wording.CHANGED_MEANWHILE or (ends_apply and text != self._problem):
            self._applying.stopped = text
        self._show_applying()

    def follow_edits(self) -> None:
        """The user may have been painting, selecting or opening pictures in GIMP's own window.

        A choice that has gone stays chosen, and is named in the message: Undo may bring it back.
        """
        if self.session.applying:
            return
        host, earlier = self._host, self._host.earlier
        host.forget()
        self.session.check_for_edits()
        self._renew_thumbnails()
        host.earlier = self._result_of(self.form.choices.target, earlier.source if earlier else None)
        entries, verdict = host.entries(), self._verdict
        self._judge()
        if verdict[:2] != self._verdict[:2]:
            self._applying.ask_again()
        if (verdict, entries, earlier) != (self._verdict, self.form.entries, host.earlier):
            self.form.entries = entries
            self.form.show()
            self._preview()

    def _result_of(self, target: Source | None, preferred: Source | None = None) -> Result | None:
        found = [result for result in results_in(self._host.image) if result.choices.target == target]
        return min(found, key=lambda result: result.source != preferred, default=None)

    def _retarget(self, target: Source) -> Choices:
        entries, earlier = self.form.entries, self._host.earlier
        made = self._host.earlier = self._result_of(target)
        self._note = revival_note(entries, made) if made else ""
        if made:
            return revived(entries, made)
        choices = self.form.choices
        for mask in (layer.mask for layer in (earlier.layers if earlier else ()) if layer.mask):
            choices = choices.replacing(mask, None)
        return steps.with_target(entries, choices, target)

    def _judge(self) -> None:
        """What the message and the picture depend on besides pixels."""
        choices = self.form.choices
        self._advice = advice.advice(self._host, choices)
        try:
            self._host.check_target(choices)
            self._verdict = "", self._advice.text, choices.target and self._host.stack(choices.target)
        except ColourTransferError as error:
            self._verdict = str(error), "", None

    def _let_go(self) -> bool:
        """Snapshots show in GIMP's list of images, so they are not kept while the artist works elsewhere."""
        busy = self.session.applying or self.session.thumbnails.busy or self.viewer.spinner.props.active
        if not (busy or (self.window.has_toplevel_focus() and self._host.image.is_valid())):
            self._host.forget()
        return True

    def _renew_thumbnails(self) -> None:
        self.session.thumbnails.forget()
        self.controls.palettes.gallery.renew()
        self.controls.palettes.styles.renew()

    def _changed(self) -> None:
        self._applying.stopped = ""
        self._preview()

    def _preview(self) -> None:
        self.session.preview(self.form.entries, self.form.choices)
        self._judge()

    def _retry(self) -> None:
        self._renew_thumbnails()
        self._changed()

    def _remedy(self, act: Callable[[], None]) -> None:
        act()
        self.follow_edits()

    def _pin(self, x: int, y: int) -> None:
        if not self.session.applying:
            self.session.pick(self.form.choices, x, y, self.controls.add_pin)

    def _entitle(self) -> None:
        if any(entry.source == self.form.choices.target for entry in self.form.entries):
            self.window.set_title(
                f"{wording.TITLE}: {menus.name_of(self.form.entries, self.form.choices.target)}"
            )

    def _respond(self, window: Gtk.Dialog, response: int) -> None:
        if response == frame.HELP:
            try:
                frame.open_help(window)
            except ColourTransferError as error:
                self.show_error(describe(error))
        elif response in (frame.APPLY, frame.NEW_RESULT, frame.PAINT):
            if self.form.finish_typing(window):
                self._applying.start(self.form.choices, response != frame.NEW_RESULT, response == frame.PAINT)
        elif self.session.applying:
            self.session.cancel()
            self._show_applying()
        else:
            self._close()

    def _close(self) -> None:
        frame.remember_size(self.window)
        self.window.destroy()

    def _show_applying(self) -> None:
        applying, palettes = self.session.applying, self.controls.palettes
        ended = self.progress.get_visible() and not applying
        self.progress.set_properties(visible=applying, fraction=0)
        self.bar.widget.set_visible(not applying)
        self.controls.widget.set_sensitive(not applying)
        for response in (frame.APPLY, frame.NEW_RESULT, frame.PAINT):
            self.window.set_response_sensitive(response, not applying)
        if applying:
            self.show_note("")
            palettes.gallery.pause()
            palettes.styles.pause()
        elif ended:
            Gimp.progress_end()
            self.follow_edits()
