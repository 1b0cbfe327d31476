"""Asks for a palette or look to open, and for where to save a look or a LUT."""

from __future__ import annotations

from typing import Callable

from gi.repository import Gtk

from colour_transfer.common.options import LUT_SIZE
from colour_transfer.editor.wording import Control

from .form import dressed, row


def ask_to_open(parent: Gtk.Window, control: Control, then: Callable[[str], None]) -> None:
    _ask(_chooser(parent, control, Gtk.FileChooserAction.OPEN, "_Open"), then)


def ask_to_save(
    parent: Gtk.Window, control: Control, name: str, then: Callable[[str, int], None], lut: bool
) -> None:
    """`then` is given the path and the LUT's size."""
    chooser = _chooser(parent, control, Gtk.FileChooserAction.SAVE, "_Save")
    chooser.set_do_overwrite_confirmation(True)
    chooser.set_current_name(name.replace("/", "-").replace("\\", "-") + (".cube" if lut else ".json"))
    size = dressed(Gtk.SpinButton.new_with_range(LUT_SIZE.low, LUT_SIZE.high, 1), LUT_SIZE)
    size.set_value(LUT_SIZE.default)
    if lut:
        hint = Gtk.Label(label="End the name in .png for a Hald CLUT.")
        chooser.set_extra_widget(row(Gtk.Label(label=LUT_SIZE.label), size, hint))
        chooser.get_extra_widget().show_all()
    _ask(chooser, lambda path: then(path, size.get_value_as_int()))


def _chooser(parent: Gtk.Window, control: Control, action: Gtk.FileChooserAction, verb: str) -> Gtk.Dialog:
    chooser = Gtk.FileChooserDialog(
        title=control.label.rstrip("…"),
        transient_for=parent,
        modal=True,
        destroy_with_parent=True,
        action=action,
    )
    chooser.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, verb, Gtk.ResponseType.ACCEPT)
    chooser.set_default_response(Gtk.ResponseType.ACCEPT)
    return chooser


def _ask(chooser: Gtk.Dialog, then: Callable[[str], None]) -> None:
    def respond(_: Gtk.Dialog, response: int) -> None:
        if response == Gtk.ResponseType.ACCEPT and chooser.get_filename():
            then(chooser.get_filename())
        chooser.destroy()

    chooser.connect("response", respond)
    chooser.show()
