"""Leaves the right layer or mask under the artist's brush."""

from __future__ import annotations

from krita import Document, Krita, Node

from . import colours, nodes, windows
from .qt import Qt, QtCore, QtGui, QtWidgets

_RETRY_MS, _MOST_TRIES = 60, 30


class Brush:
    """The Layers docker takes a moment to hear of a new layer, and then selects that one."""

    def __init__(self, document: Document, widget: QtWidgets.QWidget) -> None:
        self._document, self._widget = document, widget
        self._wanted: Node | None = None

    @property
    def is_moving(self) -> bool:
        return self._wanted is not None

    def move_to(self, node: Node, paint_black: bool) -> None:
        self._wanted = node
        QtCore.QTimer.singleShot(_RETRY_MS, lambda: self._try(node, paint_black, 0))

    def stop(self) -> None:
        self._wanted = None

    def _try(self, node: Node, paint_black: bool, tries: int) -> None:
        if self._wanted is not node:
            return
        document = self._document
        if (
            tries > _MOST_TRIES
            or windows.document_of(self._widget) != document
            or not nodes.is_in(document, node)
        ):
            self.stop()
        elif tries and (active := document.activeNode()) and nodes.node_id(active) == nodes.node_id(node):
            self.stop()
            if paint_black:
                self._load_with_black()
        else:
            document.setActiveNode(node)
            QtCore.QTimer.singleShot(_RETRY_MS, lambda: self._try(node, paint_black, tries + 1))

    def _load_with_black(self) -> None:
        krita = Krita.instance()
        krita.action("KritaShape/KisToolBrush").trigger()
        if krita.action("erase_action").isChecked():
            krita.action("erase_action").trigger()
        colours.set_foreground(self._widget, QtGui.QColor(Qt.GlobalColor.black))
