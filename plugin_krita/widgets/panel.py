"""The whole of the docker's face: the preview and Apply stay in sight while the form scrolls."""

from __future__ import annotations

import time
from typing import Any, Callable

from krita import Krita

from colour_transfer.editor import wording
from colour_transfer.editor.choices import Choices

from ..qt import Qt, QtCore, QtWidgets
from .basics import Button, WrappedLabel, row
from .form import ChoicesForm
from .pictures import BeforeAndAfter

_PROGRESS_SECONDS = 0.2
_PATIENCE_MS = 250  # a preview that comes sooner needs no announcing


class Panel(QtWidgets.QWidget):
    def __init__(self, form: ChoicesForm, apply: Callable[[], Any], cancel: Callable[[], Any]) -> None:
        super().__init__()
        self.form, self.preview = form, BeforeAndAfter()
        self.is_busy = False
        self._warning, self._message = QtWidgets.QLabel(), WrappedLabel()
        self._warning.setFixedSize(16, 16)
        self._message.setObjectName("message")
        self._message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._notice = row(self._warning, self._message)
        self._progress = QtWidgets.QProgressBar()
        self._progress_shown_at = 0.0
        self._apply = Button(wording.APPLY, lambda: self._enter_number_and(apply))
        self._cancel = Button(wording.CANCEL, cancel)
        self._slow = QtCore.QTimer(self)
        self._slow.setSingleShot(True)
        self._slow.setInterval(_PATIENCE_MS)
        self._slow.timeout.connect(lambda: self.preview.show_caption(wording.WORKING))

        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(self.preview, 2)
        layout.addWidget(_Scroller(form), 3)
        layout.addWidget(self._notice)
        layout.addWidget(row(self._progress, self._cancel, self._apply))

    def sizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(280, 560)

    def show_message(self, text: str, is_warning: bool = False) -> None:
        self._warning.setPixmap(Krita.instance().icon("dialog-warning").pixmap(self._warning.size()))
        self._warning.setVisible(is_warning)
        self._message.setText(text)
        self._notice.setVisible(bool(text))

    def show_busy(self, busy: bool) -> None:
        if not busy:
            self._slow.stop()
            self.preview.show_caption("")
        elif not self.is_busy:
            self._slow.start()
        self.is_busy = busy

    def show_applying(self, applying: bool) -> None:
        self._progress.hide()
        self._progress.setValue(0)
        self._progress_shown_at = time.monotonic()
        self._apply.setVisible(not applying)
        self._progress.setVisible(applying)
        self._cancel.setVisible(applying)
        self.form.setEnabled(not applying)

    def show_progress(self, fraction: float) -> None:
        """Each step redraws Krita's whole window at once, which can take longer than a strip does."""
        if time.monotonic() - self._progress_shown_at > _PROGRESS_SECONDS:
            self._progress.setValue(round(fraction * self._progress.maximum()))
            self._progress_shown_at = time.monotonic()

    def reset(self, has_document: bool) -> None:
        self.preview.clear()
        self.form.show_choices((), Choices())
        self.form.show_palettes(None)
        self.show_busy(False)
        self.show_applying(False)
        self.show_message("" if has_document else "Open a picture to recolour it.")
        self.form.setEnabled(has_document)
        self._apply.setEnabled(has_document)

    def _enter_number_and(self, then: Callable[[], Any]) -> None:
        """A click on a button leaves the focus where it is, and so a typed number unentered."""
        field = self.focusWidget()
        if isinstance(field, QtWidgets.QAbstractSpinBox):
            field.interpretText()
        then()


class _Scroller(QtWidgets.QScrollArea):
    def __init__(self, form: QtWidgets.QWidget) -> None:
        super().__init__()
        page = QtWidgets.QWidget()
        layout = QtWidgets.QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 2, 0)
        layout.addWidget(form)
        layout.addStretch()
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(self.Shape.NoFrame)
        self.setMinimumHeight(72)
