"""Works the docker's real widgets, found by the labels that the user reads."""

import mmap
import threading
from importlib import import_module
from pathlib import Path

from colour_transfer_docker.qt import Qt, QtCore, QtGui, QtWidgets
from colour_transfer_docker.widgets.basics import Fold
from colour_transfer_docker.widgets.panel import Panel
from colour_transfer_docker.widgets.pictures import ColourStrip, Thumbnail
from krita import Krita

from colour_transfer.client.engine import Engine

QTest = import_module(QtCore.__name__.replace("QtCore", "QtTest")).QTest
INPUTS = (QtWidgets.QAbstractButton, QtWidgets.QComboBox, QtWidgets.QAbstractSpinBox, QtWidgets.QSlider)
fits, _panel = [], []
_fit = Engine.fit
Engine.fit = lambda *arguments: fits.append(None) or _fit(*arguments)


def fit_count():
    return len(fits)


def worker_count():
    return sum(thread.name == "Colour Transfer" for thread in threading.enumerate())


def use_window(window):
    _panel[:] = [window.findChild(Panel)]


def panel():
    if not _panel:
        use_window(Krita.instance().activeWindow().qwindow())
    return _panel[0]


def open_docker():
    """As in the Settings menu. Krita 6 starts with it closed."""
    if not panel().isVisible():
        panel().parent().toggleViewAction().trigger()


def _inputs(kinds=INPUTS):
    shown = [widget for widget in panel().findChildren(kinds) if widget.isVisible()]
    return sorted(shown, key=lambda widget: widget.mapTo(panel(), QtCore.QPoint()).y())


def find(label, index=0, kinds=INPUTS):
    return [widget for widget in _inputs(kinds) if widget.accessibleName() == label][index]


def labels():
    return [widget.accessibleName() for widget in _inputs() if widget.accessibleName()]


def without_tooltip():
    inputs = [
        w
        for w in panel().form.findChildren(INPUTS)
        if not isinstance(w.parent(), QtWidgets.QAbstractItemView)
    ]
    return [repr(widget) for widget in inputs if not widget.toolTip()]


def click(label, index=0):
    button = find(label, index, QtWidgets.QAbstractButton)
    assert button.isEnabled(), f"{label} is greyed out"
    QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=QtCore.QPoint(6, button.height() // 2))


def set_folds(is_open):
    for fold in panel().findChildren(Fold):
        if fold.body.isHidden() == is_open:
            QTest.mouseClick(fold.findChild(QtWidgets.QToolButton), Qt.MouseButton.LeftButton)


def headings():
    return [fold.findChild(QtWidgets.QToolButton).text() for fold in _inputs(Fold)]


def items(label, index=0):
    menu = find(label, index, QtWidgets.QComboBox)
    return [menu.itemText(row) for row in range(menu.count())]


def chosen(label, index=0):
    return find(label, index, QtWidgets.QComboBox).currentText()


def choose(label, item, index=0):
    menu = find(label, index, QtWidgets.QComboBox)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton)
    menu.view().setCurrentIndex(menu.model().index(items(label, index).index(item), 0))
    QTest.keyClick(menu.view(), Qt.Key.Key_Return)


def type_number(label, text, index=0):
    field = find(label, index, QtWidgets.QAbstractSpinBox)
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def focus_number(label):
    find(label, 0, QtWidgets.QAbstractSpinBox).setFocus()


def slide_to_start(label):
    QTest.keyClick(find(label, 0, QtWidgets.QSlider), Qt.Key.Key_Home)


def answer_file_dialog(path):
    widgets = QtWidgets.QApplication.topLevelWidgets()
    dialog = next(w for w in widgets if isinstance(w, QtWidgets.QFileDialog) and w.isVisible())
    dialog.findChild(QtWidgets.QLineEdit, "fileNameEdit").setText(path)
    dialog.accept()


def message():
    label = panel().findChild(QtWidgets.QLabel, "message")
    assert label.textFormat() == Qt.TextFormat.PlainText
    return label.text()


def is_working():
    assert not QtWidgets.QApplication.activeModalWidget(), "Krita is showing a dialog"
    return panel().is_busy or "Cancel" in labels()


def has_begun_result():
    return "Cancel" in labels() and panel().parent()._controller.host.result is not None


def growth_while_polling(times):
    """Of Krita's resident memory, in bytes."""

    def poll_and_weigh():
        for _ in range(times):
            panel().parent()._poll()
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE

    before = poll_and_weigh()
    return poll_and_weigh() - before


def preview(side):
    image = getattr(panel().preview, side).convertToFormat(QtGui.QImage.Format.Format_RGBA8888)
    data = b"" if image.isNull() else image.constBits().asstring(image.sizeInBytes())
    return data, image.height(), image.width()


def strips():
    return [list(strip.colours) for strip in _inputs(ColourStrip)]


def thumbnail_widths():
    return [thumbnail.image.width() for thumbnail in _inputs(Thumbnail)]
