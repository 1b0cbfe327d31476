"""Asking for files without a nested event loop, inside which Krita's API misbehaves."""

from __future__ import annotations

import os
from typing import Any, Callable, Mapping

from krita import Krita

from colour_transfer.editor.wording import Control

from ..qt import Qt, QtCore, QtWidgets

_SETTING = ("colour_transfer", "folder")


def ask_to_open(parent: QtWidgets.QWidget, control: Control, kinds: str, then: Callable[[str], Any]) -> None:
    dialog = _dialog(parent, control, then)
    dialog.setFileMode(dialog.FileMode.ExistingFile)
    dialog.setNameFilter(kinds)
    dialog.open()


def ask_to_save(
    parent: QtWidgets.QWidget, control: Control, endings: Mapping[str, str], then: Callable[[str], Any]
) -> None:
    """`endings` maps each kind of file to its ending, which is added to a name that has none."""
    filters = {f"{kind} (*.{ending})": ending for kind, ending in endings.items()}
    dialog = _dialog(parent, control, then)
    dialog.setAcceptMode(dialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(next(iter(endings.values())))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters.get(chosen)))
    dialog.open()


def _dialog(parent: QtWidgets.QWidget, control: Control, then: Callable[[str], Any]) -> QtWidgets.QFileDialog:
    def chosen(path: str) -> None:
        Krita.instance().writeSetting(*_SETTING, os.path.dirname(path))
        then(path)

    folder = Krita.instance().readSetting(*_SETTING, QtCore.QDir.homePath())
    dialog = QtWidgets.QFileDialog(parent.window(), control.label.rstrip("…"), folder)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.fileSelected.connect(chosen)
    return dialog
