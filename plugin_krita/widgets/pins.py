"""Colour pins, taken from Krita's foreground and background colours."""

from __future__ import annotations

from typing import Any, Callable

from colour_transfer.common.options import MAX_PINS
from colour_transfer.editor import wording
from colour_transfer.editor.choices import Colour, Pin
from colour_transfer.editor.wording import Control

from ..colours import brush_colours
from ..qt import QtGui, QtWidgets
from .basics import Button, Fold, Form, IconButton, WrappedLabel, resize_list, row
from .state import FormState

_HINT = (
    "Ctrl+click the preview to take a colour of the original as the foreground colour, and set the "
    "background colour to what it should become."
)


class _Swatch(Button):
    def __init__(self, control: Control, on_click: Callable[[], Any]) -> None:
        super().__init__(
            control._replace(help=control.help + " Click to use the foreground colour."), on_click
        )
        self.setText("")
        self.setMinimumWidth(32)
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Expanding, QtWidgets.QSizePolicy.Policy.Fixed)
        self._colour = QtGui.QColor()

    def show_colour(self, colour: Colour) -> None:
        self._colour = QtGui.QColor.fromRgbF(*(min(max(value, 0.0), 1.0) for value in colour))
        self.update()

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        with QtGui.QPainter(self) as painter:
            painter.fillRect(self.rect().adjusted(4, 4, -4, -4), self._colour)


class _PinRow(Form):
    def __init__(self, state: FormState, index: int) -> None:
        super().__init__()
        self._state, self._index = state, index
        self._before = _Swatch(
            wording.PIN_FROM, lambda: self._replace((brush_colours(self)[0], self._pin[1]))
        )
        self._after = _Swatch(wording.PIN_TO, lambda: self._replace((self._pin[0], brush_colours(self)[0])))
        becomes = QtWidgets.QLabel(wording.PIN_TO.label)
        self.add(
            row(
                self._before,
                becomes,
                self._after,
                IconButton(wording.REMOVE_PIN, "edit-delete", self._replace),
            )
        )

    def refresh(self) -> None:
        self._before.show_colour(self._pin[0])
        self._after.show_colour(self._pin[1])

    @property
    def _pin(self) -> Pin:
        return self._state.choices.pins[self._index]

    def _replace(self, *replacement: Pin) -> None:
        self._state.report(self._state.choices.with_pin_replaced(self._index, *replacement))


class PinsFold(Fold):
    def __init__(self, state: FormState) -> None:
        super().__init__(wording.PINS)
        self._state = state
        self._rows: list[_PinRow] = []
        self.body.add(WrappedLabel(_HINT))
        self._list = self.body.add(Form())
        change = Button(wording.ADD_PIN, lambda: self._add(brush_colours(self)))
        keep = Button(wording.KEEP_COLOUR, lambda: self._add((brush_colours(self)[0],) * 2))
        self._buttons = self.body.add(row(change, keep))

    def refresh(self) -> None:
        count = len(self._state.choices.pins)
        if count > len(self._rows):
            self.set_open(True)
        resize_list(self._list, self._rows, count, lambda index: _PinRow(self._state, index))
        for pin in self._rows:
            pin.refresh()
        self.show_changed(count > 0)
        self._buttons.setEnabled(count < MAX_PINS)

    def _add(self, pin: Pin) -> None:
        self._state.change(pins=(*self._state.choices.pins, pin))
