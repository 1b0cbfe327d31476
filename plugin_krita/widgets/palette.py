"""One palette of the stack, with its mask."""

from __future__ import annotations

from typing import Any, Callable

from colour_transfer.common.options import MAX_PALETTES
from colour_transfer.editor import menus, wording
from colour_transfer.editor.choices import FILE, Source

from ..qt import QtWidgets
from .basics import FlatButton, Form, IconButton, bold, described, row
from .fields import Menu, add_option
from .file_dialogs import ask_to_open
from .pictures import ColourStrip, Thumbnail
from .state import FormState


class PaletteForm(Form):
    def __init__(self, state: FormState, index: int) -> None:
        super().__init__()
        self._state, self._index = state, index

        def changes(name: str) -> Callable[[Any], None]:
            return lambda value: state.change_palette(index, **{name: value})

        self._heading = bold(described(QtWidgets.QLabel(), wording.PALETTE))
        self._heading.setSizePolicy(
            QtWidgets.QSizePolicy.Policy.Expanding, QtWidgets.QSizePolicy.Policy.Fixed
        )
        self._swap = FlatButton(wording.SWAP, lambda: state.report(state.choices.swapped(index)))
        self._remove = IconButton(
            wording.REMOVE_PALETTE, "edit-delete", lambda: state.report(state.choices.without_palette(index))
        )
        self._add = IconButton(wording.ADD_PALETTE, "list-add", self._add_palette)
        open_file = IconButton(wording.PALETTE_FILE, "document-open", self._open_file)
        self.add(row(self._heading, self._swap, self._add, self._remove, open_file))

        self.thumbnail, self.strip = described(Thumbnail(), wording.PALETTE), ColourStrip()
        self._source = Menu(wording.PALETTE, changes("source"))
        self.add_beside(self.thumbnail, self._source, self.strip)
        self._mask = self.add(Menu(wording.MASK, changes("mask")), wording.MASK)
        self._invert = add_option(self, wording.INVERT, changes("invert"))
        self._amount = add_option(self, wording.AMOUNT, changes("amount"))

    def refresh(self) -> None:
        entries, choices = self._state.entries, self._state.choices
        palette, count = choices.palettes[self._index], len(choices.palettes)
        is_last = self._index == count - 1
        self._heading.setText(wording.numbered(wording.PALETTE, self._index, count).label)
        self._swap.setVisible(not is_last)
        self._add.setVisible(is_last and count < MAX_PALETTES)
        self._remove.setVisible(count > 1)
        self._source.show_items(menus.palette_menu(entries, choices), palette.source)
        self._mask.show_items(menus.mask_menu(entries), palette.mask)
        self._invert.show_value(palette.invert)
        self._amount.show_value(palette.amount)
        self.show_row(self._invert, palette.mask is not None)
        self.show_row(self._amount, palette.mask is None and not is_last)

    def _add_palette(self) -> None:
        self._state.report(menus.with_added_palette(self._state.entries, self._state.choices))

    def _open_file(self) -> None:
        def use(path: str) -> None:
            self._state.change_palette(self._index, source=Source(FILE, path))

        ask_to_open(self, wording.PALETTE_FILE, "Pictures, swatches and looks (*)", use)
