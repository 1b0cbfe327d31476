"""The stack of palettes, each with its picture, its colours and its mask."""

from __future__ import annotations

from typing import Any, Callable

from gi.repository import Gtk

from colour_transfer.editor import menus, wording
from colour_transfer.editor.choices import Choices, Palette
from colour_transfer.editor.transfer import Preview

from .form import Form, button, column, dressed, row
from .pictures import colour_strip, scaled_to_fit

_PICTURE_WIDTH, _THUMBNAIL_HEIGHT, _STRIP_HEIGHT = 80, 54, 12


class PaletteStack:
    def __init__(self, form: Form, open_file: Callable[[int], None]) -> None:
        self._form, self._open_file = form, open_file
        self._pictures: dict[int, tuple[Gtk.Image, Gtk.Image]] = {}
        add = button(
            wording.ADD_PALETTE,
            lambda: form.change(lambda: menus.with_added_palette(form.entries, form.choices)),
        )
        self.widget = column(form.repeated(self._count, self._card, spacing=12), row(add))
        self.regions = form.repeated(self._count, self._region)

    def show(self, preview: Preview) -> None:
        known = len(preview.colours) == self._count()
        for index in range(self._count()):
            thumbnail, strip = self._pictures[index]
            picture = preview.thumbnails[index] if known else None
            colours = preview.colours[index] if known else ()
            thumbnail.set_from_pixbuf(picture and scaled_to_fit(picture, _PICTURE_WIDTH, _THUMBNAIL_HEIGHT))
            strip.set_from_pixbuf(colour_strip(colours, _PICTURE_WIDTH, _STRIP_HEIGHT))

    def _count(self) -> int:
        return len(self._form.choices.palettes)

    def _field(self, index: int, name: str) -> tuple[Callable[[], Any], Callable[[Any], Choices]]:
        """How to get and put one field of a palette."""
        form = self._form
        return (
            lambda: getattr(form.choices.palettes[index], name),
            lambda value: form.choices.with_palette(index, **{name: value}),
        )

    def _card(self, index: int) -> Gtk.Widget:
        form, count = self._form, self._count()

        def palette() -> Palette:
            return form.choices.palettes[index]

        def tool(control: wording.Control, icon: str, make: Callable[[int], Choices]) -> Gtk.Button:
            return button(control, lambda: form.change(lambda: make(index)), icon)

        title = wording.numbered(wording.PALETTE, index, count)
        source = form.menu(
            title, lambda: menus.palette_menu(form.entries, form.choices), *self._field(index, "source")
        )
        tools = [button(wording.PALETTE_FILE, lambda: self._open_file(index), "document-open")]
        if index < count - 1:
            tools.append(
                tool(wording.SWAP, "object-flip-vertical", lambda index: form.choices.swapped(index))
            )
        if count > 1:
            tools.append(
                tool(wording.REMOVE_PALETTE, "edit-delete", lambda i: form.choices.without_palette(i))
            )
        mask = form.menu(
            wording.numbered(wording.MASK, index, count),
            lambda: menus.mask_menu(form.entries),
            *self._field(index, "mask"),
        )
        invert = form.option(wording.INVERT, *self._field(index, "invert"))
        form.bind(invert, lambda: invert.set_sensitive(palette().mask is not None))
        mix = form.option(wording.AMOUNT, *self._field(index, "amount"))
        controls = column(
            row(source, *tools, grow=source),
            row(Gtk.Label(label=wording.MASK.label), mask, invert, grow=mask),
            form.when(lambda: index < count - 1 and not palette().mask, mix),
        )
        thumbnail = Gtk.Image(width_request=_PICTURE_WIDTH, height_request=_THUMBNAIL_HEIGHT)
        strip = dressed(Gtk.Image(height_request=_STRIP_HEIGHT), wording.PALETTE_COLOURS)
        self._pictures[index] = thumbnail, strip
        return column(heading(title), row(column(thumbnail, strip, spacing=2), controls, grow=controls))

    def _region(self, index: int) -> Gtk.Widget:
        form = self._form

        def rows() -> list[menus.Item]:
            return menus.region_menu(form.entries, form.choices.palettes[index].source)

        control = wording.PALETTE_REGION
        if self._count() > 1:
            control = control._replace(label=f"Palette {index + 1} from")
        get, put = self._field(index, "region")
        menu = form.labelled(control, form.menu(control, rows, get, put))
        form.bind(menu, lambda: menu.set_sensitive(len(rows()) > 1 or bool(get())))
        return menu


def heading(control: wording.Control) -> Gtk.Label:
    label = Gtk.Label(label=f"<b>{control.label}</b>", use_markup=True, xalign=0)
    label.set_tooltip_text(control.help)
    return label
