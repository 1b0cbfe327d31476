"""Colour pins, picked with GIMP's own colour buttons, eyedropper and foreground colour."""

from __future__ import annotations

from dataclasses import replace

from gi.repository import Gegl, Gimp, GimpUi, Gtk

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.common.options import MAX_PINS
from colour_transfer.editor import wording
from colour_transfer.editor.choices import Choices, Colour, Pin

from ..buffers import gegl_colour, srgb
from .form import Form, button, column, dressed, row
from .pictures import BeforeAfter

_WHITE = (1.0, 1.0, 1.0)


def pin_list(form: Form, preview: BeforeAfter) -> Gtk.Widget:
    def added(keep: bool) -> Choices:
        if len(form.choices.pins) == MAX_PINS:
            raise ColourTransferError(f"There can be at most {MAX_PINS} pins.")
        before, after = srgb(Gimp.context_get_foreground()), srgb(Gimp.context_get_background())
        # White is merely GIMP's default background, and would wash the picture out.
        pin = (before, before if keep or after == _WHITE else after)
        return replace(form.choices, pins=(*form.choices.pins, pin))

    return column(
        form.repeated(lambda: len(form.choices.pins), lambda index: _pin_row(form, preview, index)),
        row(
            button(wording.ADD_PIN, lambda: form.change(lambda: added(keep=False))),
            button(wording.KEEP_COLOUR, lambda: form.change(lambda: added(keep=True))),
        ),
    )


def _pin_row(form: Form, preview: BeforeAfter, index: int) -> Gtk.Widget:
    def replaced(*pin: Pin) -> Choices:
        return form.choices.with_pin_replaced(index, *pin)

    def picked(end: int, new: Colour) -> Choices:
        """A pin that keeps its colour goes on doing so until its second colour is picked."""
        before, after = form.choices.pins[index]
        return replaced((before, new) if end else (new, new if before == after else after))

    def dropped(end: int, on_screen: Gegl.Color) -> Choices:
        """A pin starts from a colour of the original, even where the preview shows it recoloured."""
        original = None if end else preview.original_under_pointer()
        return picked(end, original or srgb(on_screen))

    def picker(end: int, control: wording.Control) -> Gtk.Widget:
        swatch = GimpUi.ColorButton.new(
            control.help, 48, 16, Gegl.Color.new("black"), GimpUi.ColorAreaType.FLAT
        )
        swatch.set_color_config(Gimp.get_color_configuration())
        form.bind(swatch, lambda: swatch.set_color(gegl_colour(form.choices.pins[index][end])))
        swatch.connect("color-changed", lambda _: form.change(lambda: picked(end, srgb(swatch.get_color()))))
        if not end:
            swatch.connect_after("clicked", lambda _: _show_original_while_choosing(preview))
        eyedropper = GimpUi.PickButton.new()
        eyedropper.connect("color-picked", lambda _, colour: form.change(lambda: dropped(end, colour)))
        return row(dressed(swatch, control), dressed(eyedropper, wording.EYEDROPPER))

    verb = Gtk.Label()
    form.bind(verb, lambda: verb.set_text("stays" if len(set(form.choices.pins[index])) == 1 else "becomes"))
    remove = button(wording.REMOVE_PIN, lambda: form.change(replaced), "edit-delete")
    return row(picker(0, wording.PIN_FROM), verb, picker(1, wording.PIN_TO), remove, grow=verb)


def _show_original_while_choosing(preview: BeforeAfter) -> None:
    """GIMP's colour dialog has an eyedropper of its own, which takes whatever is on the screen."""
    for window in Gtk.Window.list_toplevels():
        if window.get_role() == "gimp-color-button" and window.get_visible():
            preview.show_original_only(True)
            window.connect("unmap", lambda _: preview.show_original_only(False))
