"""The before-and-after preview, a palette's thumbnail and its strip of colours."""

from __future__ import annotations

from typing import Any, Sequence

from colour_transfer.client.pixels import Pixels
from colour_transfer.editor import wording

from ..colours import set_foreground
from ..qt import Qt, QtCore, QtGui, QtWidgets
from .basics import described

_CHEQUERS = bytes([255, 220, 0, 0, 220, 255, 0, 0])  # 2 x 2, in rows of four bytes


def _image(pixels: Pixels) -> QtGui.QImage:
    layout = QtGui.QImage.Format.Format_RGBA8888
    return QtGui.QImage(bytes(pixels.data), pixels.width, pixels.height, pixels.row_bytes, layout).copy()


def _draw(painter: QtGui.QPainter, image: QtGui.QImage, frame: QtCore.QRect) -> None:
    """Over a chequerboard, like Krita's canvas."""
    board = QtGui.QImage(_CHEQUERS, 2, 2, 4, QtGui.QImage.Format.Format_Grayscale8)
    painter.fillRect(frame, QtGui.QBrush(board.scaled(16, 16)))
    device: Any = painter.device()
    size = frame.size() * device.devicePixelRatioF()
    smooth = Qt.TransformationMode.SmoothTransformation
    painter.drawImage(frame, image.scaled(size, Qt.AspectRatioMode.IgnoreAspectRatio, smooth))


def _draw_label(painter: QtGui.QPainter, text: str, frame: QtCore.QRect, place: Qt.AlignmentFlag) -> None:
    box = painter.boundingRect(frame.adjusted(4, 1, -4, -1), place, text)
    painter.fillRect(box.adjusted(-4, -1, 4, 1), QtGui.QColor(0, 0, 0, 130))
    painter.setPen(Qt.GlobalColor.white)
    painter.drawText(box, place, text)


def _fitted(image: QtGui.QImage, space: QtCore.QRect) -> QtCore.QRect:
    frame = QtCore.QRect(
        space.topLeft(), image.size().scaled(space.size(), Qt.AspectRatioMode.KeepAspectRatio)
    )
    frame.moveCenter(space.center())
    return frame


class BeforeAndAfter(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.before = self.after = QtGui.QImage()
        self._divide, self._caption = 0.5, ""
        described(self, wording.PREVIEW).setCursor(Qt.CursorShape.SplitHCursor)
        self.setMinimumHeight(48)

    def show_pictures(self, before: Pixels, after: Pixels) -> None:
        self.before, self.after = _image(before), _image(after)
        self._limit_height()

    def show_caption(self, text: str) -> None:
        self._caption = text
        self.update()

    def clear(self) -> None:
        self.before = self.after = QtGui.QImage()
        self._limit_height()

    def resizeEvent(self, event: Any) -> None:
        self._limit_height()

    def mousePressEvent(self, event: Any) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: Any) -> None:
        frame = _fitted(self.after, self.rect())
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._divide = min(max((event.pos().x() - frame.x()) / max(frame.width(), 1), 0), 1)
            self.update()
        elif not self.before.isNull() and frame.contains(event.pos()):
            self._pick(event.pos() - frame.topLeft(), frame.size())

    def paintEvent(self, event: Any) -> None:
        with QtGui.QPainter(self) as painter:
            if not self.after.isNull():
                self._draw_sides(painter)
            if self._caption:
                painter.setClipping(False)
                _draw_label(painter, self._caption, self.rect(), Qt.AlignmentFlag.AlignCenter)

    def _pick(self, place: QtCore.QPoint, shown: QtCore.QSize) -> None:
        """Pins start from the original's colours, which a result hides on the canvas."""
        colour = self.before.pixelColor(
            place.x() * self.before.width() // shown.width(),
            place.y() * self.before.height() // shown.height(),
        )
        if colour.alpha():
            set_foreground(self, colour)

    def _draw_sides(self, painter: QtGui.QPainter) -> None:
        frame = _fitted(self.after, self.rect())
        divide = round(frame.width() * self._divide)
        left, right = frame.adjusted(0, 0, divide - frame.width(), 0), frame.adjusted(divide, 0, 0, 0)
        for image, side, text, corner in (
            (self.before, left, wording.BEFORE, Qt.AlignmentFlag.AlignLeft),
            (self.after, right, wording.AFTER, Qt.AlignmentFlag.AlignRight),
        ):
            painter.setClipRect(side)
            _draw(painter, image, frame)
            _draw_label(painter, text, frame, corner)
        painter.fillRect(right.x(), right.y(), 1, right.height(), Qt.GlobalColor.white)

    def _limit_height(self) -> None:
        """Height that the picture cannot fill goes to the controls."""
        shape = self.after.height() / self.after.width() if self.after.width() else 2 / 3
        self.setMaximumHeight(max(self.minimumHeight(), round(self.width() * shape)))
        self.update()


class Thumbnail(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image = QtGui.QImage()

    def show_picture(self, pixels: Pixels | None) -> None:
        self.image = _image(pixels) if pixels else QtGui.QImage()
        self.update()

    def paintEvent(self, event: Any) -> None:
        with QtGui.QPainter(self) as painter:
            if self.image.isNull():
                painter.fillRect(self.rect(), self.palette().base())
                return
            frame = QtCore.QRect(self.rect())
            frame.setSize(
                self.image.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatioByExpanding)
            )
            frame.moveCenter(self.rect().center())
            _draw(painter, self.image, frame)


class ColourStrip(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.colours: Sequence[str] = ()
        described(self, wording.PALETTE_COLOURS).setFixedHeight(12)

    def show_colours(self, colours: Sequence[str]) -> None:
        self.colours = colours
        self.update()

    def paintEvent(self, event: Any) -> None:
        with QtGui.QPainter(self) as painter:
            for index, colour in enumerate(self.colours):
                left = self.width() * index // len(self.colours)
                painter.fillRect(self.rect().adjusted(left, 0, 0, 0), QtGui.QColor(colour))
