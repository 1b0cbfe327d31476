"""Palettes from outside: chosen as a file, pasted or dropped."""

from __future__ import annotations

from typing import Any

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import settings, wording
from colour_transfer.editor.choices import Source

from ..qt import QtCore, QtGui, QtWidgets
from .file_dialogs import ask_for_palette
from .state import FormState


def open_file(parent: QtWidgets.QWidget, state: FormState) -> None:
    ask_for_palette(parent, lambda path: state.use_palette(settings.remember_file(path)))


def paste(state: FormState) -> None:
    clipboard: Any = QtWidgets.QApplication.clipboard()
    receive(state, clipboard.mimeData())


def can_receive(data: QtCore.QMimeData) -> bool:
    return bool(_files(data)) or data.hasImage() or (data.hasText() and not data.hasUrls())


def receive(state: FormState, data: QtCore.QMimeData | None) -> None:
    state.actions.attempt(lambda: state.use_palette(_source(data)))


def _files(data: QtCore.QMimeData) -> list[str]:
    return [url.toLocalFile() for url in data.urls() if url.isLocalFile()]


def _source(data: QtCore.QMimeData | None) -> Source:
    if data is None or not can_receive(data):
        raise ColourTransferError(wording.NOTHING_TO_PASTE)
    if files := _files(data):
        return settings.remember_file(files[0], chosen_in_folder=False)
    picture = QtGui.QImage(data.imageData()) if data.hasImage() and data.imageData() else QtGui.QImage()
    if not picture.isNull():
        file = QtCore.QBuffer()
        picture.save(file, "PNG", 80)  # for a PNG that means little compression, and so speed
        return settings.pasted(file.data().data())
    if not data.text().strip():
        raise ColourTransferError(wording.NOTHING_TO_PASTE)
    return settings.pasted(data.text().encode(errors="replace"), ".txt")
