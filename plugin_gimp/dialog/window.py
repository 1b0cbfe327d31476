"""The dialog's layout, and its side of the conversation with `Session`."""

from __future__ import annotations

from typing import Callable

from gi.repository import Gimp, GimpUi, GLib, Gtk, Pango

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import menus, wording
from colour_transfer.editor.choices import FILE, Choices, Source
from colour_transfer.editor.samples import is_translucent
from colour_transfer.editor.session import Session, describe
from colour_transfer.editor.transfer import Preview

from ..host import GimpHost
from ..obstacles import may_be_in_transform
from ..output import will_hide
from .controls import controls
from .files import ask_to_open, ask_to_save
from .form import Form, dressed, row
from .palettes import PaletteStack
from .pictures import BeforeAfter

_RESET = 1
_HIDDEN = (
    "“{}” is hidden, or in the middle of a transform. Finish any transform first: Apply would cancel it."
)
_APPLY_AGAIN = " If it is only hidden, click Apply again."


def run_dialog(host: GimpHost, choices: Choices) -> Choices | None:
    """The choices that were applied, or None if the user cancelled."""
    GimpUi.init("colour-transfer")
    dialog = Dialog(host, choices)
    dialog.window.connect("destroy", Gtk.main_quit)
    Gtk.main()
    return dialog.applied


def _post(call: Callable[[], None]) -> None:
    GLib.idle_add(call)  # called once, as it returns None


class Dialog:
    def __init__(self, host: GimpHost, choices: Choices) -> None:
        self.applied: Choices | None = None
        self._host = host
        self._stopped = ""  # why the last Apply stopped, while that would otherwise not be seen
        self._verdict: tuple[str, str] | None = None
        self._asked = False  # whether a hidden layer is meant
        self.session = Session(host, _post, self)
        self.form = Form(host.entries(), choices, self._changed, self.show_error)
        self.spinner = Gtk.Spinner()
        self.before_after = BeforeAfter(self.spinner)
        self.message = Gtk.Label(xalign=0, wrap=True, wrap_mode=Pango.WrapMode.WORD_CHAR, max_width_chars=60)
        self._warning = Gtk.Image(icon_name="dialog-warning", no_show_all=True)
        self.progress = Gtk.ProgressBar(text=wording.APPLYING, show_text=True, no_show_all=True)
        self._palettes = PaletteStack(self.form, lambda index: self._open(wording.PALETTE_FILE, index))
        self.controls = controls(
            self.form,
            self._palettes,
            self.before_after,
            lambda: self._open(wording.LOAD_LOOK, 0),
            self._export,
        )
        self.window = self._make_window()
        self.show_note(wording.WORKING)
        self._preview()

    def show_preview(self, preview: Preview) -> None:
        self.before_after.show(preview.before, preview.after)
        self._palettes.show(preview)
        problem = preview.problem or self._stopped
        if problem:
            self.show_error(problem)
        else:
            self.show_note(self._hiding_note(is_translucent(preview.before)))

    def show_busy(self, busy: bool) -> None:
        self.spinner.set_property("active", busy)
        if not busy:
            self._let_go()

    def show_progress(self, fraction: float) -> None:
        self.progress.set_fraction(fraction)
        Gimp.progress_update(fraction)

    def show_applied(self) -> None:
        self.applied = self.form.choices
        self.window.destroy()

    def show_note(self, text: str) -> None:
        self.message.set_text(text)
        self._warning.hide()

    def show_error(self, text: str) -> None:
        self.message.set_text(text)
        self._warning.show()
        if text == wording.CHANGED_MEANWHILE:
            self._stopped = text
        self._show_applying()

    def _hiding_note(self, translucent: bool) -> str:
        choices = self.form.choices
        assert choices.target
        try:
            layer = self._host.documents.find(choices.target)
        except ColourTransferError:  # which the next preview will say
            return ""
        if may_be_in_transform(layer):
            return _HIDDEN.format(layer.get_name())
        if not will_hide(layer, choices, translucent):
            return ""
        return (
            f"Apply will hide “{layer.get_name()}”, which would show through the result. "
            "If you delete the result, click the layer's eye to show it again."
        )

    def _make_window(self) -> Gtk.Dialog:
        target = menus.name_of(self.form.entries, self.form.choices.target)
        window = GimpUi.Dialog(title=f"{wording.TITLE}: {target}", role="colour-transfer")
        responses = {
            wording.RESET: _RESET,
            wording.CANCEL: Gtk.ResponseType.CANCEL,
            wording.APPLY: Gtk.ResponseType.OK,
        }
        for control, response in responses.items():
            dressed(window.add_button(f"_{control.label}", response), control).set_focus_on_click(False)
        window.set_default_response(Gtk.ResponseType.OK)
        window.set_default_size(1040, 560)
        GimpUi.window_set_transient(window)

        left = self.before_after.widget
        left.pack_start(row(self._warning, self.message, grow=self.message), False, False, 0)
        left.pack_start(self.progress, False, False, 0)
        self.controls.set_properties(margin_start=6, margin_end=6, width_request=400)
        right = Gtk.ScrolledWindow(hscrollbar_policy=Gtk.PolicyType.NEVER, overlay_scrolling=False)
        right.add(self.controls)
        content = row(left, right, grow=left)
        content.set_border_width(12)
        window.get_content_area().pack_start(content, True, True, 0)

        window.connect("response", self._respond)
        window.connect("focus-in-event", lambda *_: self.follow_edits())
        window.connect("focus-out-event", lambda *_: self._let_go())
        window.connect("destroy", lambda _: self.session.close())
        window.show_all()
        return window

    def follow_edits(self) -> None:
        """The user may have been painting, selecting or opening pictures in GIMP's own window.

        A choice that has gone stays chosen, and is named in the message: Undo may bring it back.
        """
        if self.session.applying:
            return
        self._host.forget()
        self.session.check_for_edits()
        entries = self._host.entries()
        judged_anew = self._verdict != self._judge()
        if judged_anew and self._asked:
            self._asked, self._stopped = False, ""
        if judged_anew or entries != self.form.entries:
            self.form.entries = entries
            self.form.show()
            self._preview()

    def _judge(self) -> tuple[str, str]:
        """What the message depends on besides pixels: any obstacle, and any note about hiding."""
        try:
            self._host.check_target(self.form.choices)
        except ColourTransferError as error:
            return str(error), ""
        return "", self._hiding_note(translucent=False)

    def _let_go(self) -> None:
        """Snapshots show in GIMP's list of images, so they are kept no longer than they are needed."""
        if not self.session.applying:
            self._host.forget()

    def _changed(self) -> None:
        self._stopped = ""
        self._preview()

    def _preview(self) -> None:
        self._verdict = self._judge()
        self.session.preview(self.form.entries, self.form.choices)

    def _apply(self) -> None:
        self._stopped = ""
        self.follow_edits()
        choices = self.form.choices
        assert choices.target
        try:
            self._host.hold(choices)
            layer = self._host.documents.find(choices.target)
            if may_be_in_transform(layer) and not self._asked:
                self._asked, self._stopped = True, _HIDDEN.format(layer.get_name()) + _APPLY_AGAIN
                raise ColourTransferError(self._stopped)
        except ColourTransferError as error:
            self._host.forget()
            self.show_error(describe(error))
            return
        self.show_note("")
        Gimp.progress_init(wording.APPLYING)
        self.session.apply(self.form.choices)

    def _respond(self, window: Gtk.Dialog, response: int) -> None:
        if response == _RESET:
            self.form.change(lambda: menus.with_defaults(self.form.choices))
        elif response == Gtk.ResponseType.OK:
            if not self.form.finish_typing(window):
                return
            self._apply()
        else:
            was_applying = self.session.applying
            self.session.cancel()
            if not was_applying:
                window.destroy()
                return
        self._show_applying()

    def _show_applying(self) -> None:
        applying = self.session.applying
        ended = self.progress.get_visible() and not applying
        self.progress.set_properties(visible=applying, fraction=0)
        if ended:
            Gimp.progress_end()
            self.follow_edits()
        self.controls.set_sensitive(not applying)
        for response in (_RESET, Gtk.ResponseType.OK):
            self.window.set_response_sensitive(response, not applying)

    def _open(self, control: wording.Control, index: int) -> None:
        def use(path: str) -> None:
            self.form.change(lambda: self.form.choices.with_palette(index, source=Source(FILE, path)))

        ask_to_open(self.window, control, use)

    def _export(self, control: wording.Control) -> None:
        def write(path: str, lut_size: int) -> None:
            self.session.export(self.form.choices, path, lut_size)

        first, *others = self.form.choices.palettes
        name = "blend" if others else menus.name_of(self.form.entries, first.source)
        ask_to_save(self.window, control, name, write, lut=control == wording.EXPORT_LUT)
