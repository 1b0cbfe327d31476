"""The widgets under real PyQt6, for machines whose Krita is a Qt 5 one.

Krita itself is absent here: a few lines stand in for its module, and the document is made of arrays.
"""

import importlib.util
import os
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from tests.editor.memory_host import MemoryHost
from tests.waiting import wait_until

from .pictures import CAT, COFFEE, RAMP, ROCKET

CHECKOUT = Path(__file__).parents[2]


def test_the_widgets_work_under_pyqt6():
    if not importlib.util.find_spec("PyQt6"):
        pytest.skip("PyQt6 is not installed")
    command = [sys.executable, "-m", "tests.krita.test_qt6"]  # PyQt6 aborts on an exception in a slot
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    run = subprocess.run(command, cwd=CHECKOUT, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


class Document(MemoryHost):
    is_open, result, stored = True, SimpleNamespace(summary=lambda: "Added."), b""

    def __init__(self, document, panel):
        super().__init__()
        self.document, self.cat = document, self.layer("Cat", CAT)
        self.layer("Rocket", ROCKET)
        self.layer("Coffee", COFFEE)
        self.mask(self.cat, RAMP)
        self.active_layer, self.stored_choices = lambda: self.cat, lambda: self.stored
        self.is_busy = self.finish_move_or_transform = lambda: False
        self.stamps = lambda sources: {}

    def store_choices(self, choices):
        self.stored = choices.to_json()


def start_docker():
    from PyQt6 import QtGui, QtWidgets

    krita = sys.modules["krita"] = mock.MagicMock(DockWidget=QtWidgets.QDockWidget)
    app = krita.Krita.instance()
    app.configure_mock(**{"version.return_value": "6.0.0", "icon.return_value": QtGui.QIcon()})
    app.readSetting.return_value = ""
    view = app.activeWindow().activeView()
    for colour in (view.foregroundColor(), view.backgroundColor()):
        colour.componentsOrdered.return_value = (0.7, 0.5, 0.3, 1)
    sys.modules["colour_transfer_docker"] = importlib.import_module("plugin_krita")
    importlib.import_module("colour_transfer_docker.controller").KritaHost = Document
    importlib.import_module("colour_transfer_docker.windows").view_of = lambda widget: view
    importlib.import_module("colour_transfer_docker.colours").view_of = lambda widget: view
    docker = app.activeWindow().qwindow.return_value = importlib.import_module(
        "colour_transfer_docker.docker"
    ).Docker()
    docker.show()
    return docker


def exercise():
    from PyQt6 import QtCore, QtGui, QtTest, QtWidgets

    application = QtWidgets.QApplication([])
    docker = start_docker()
    hands = SimpleNamespace(**runpy.run_path(Path(__file__).with_name("driver") / "hands.py"))

    def settle():
        wait_until(lambda: application.processEvents() or (hands.strips()[-1] and not hands.is_working()))

    settle()
    hands.set_folds(True)
    first = hands.preview("after")
    for button in ("Add a palette", "Invert", "Swap", "Keep a colour", "Keep original grain"):
        hands.click(button)
        settle()
    hands.choose("Colour space", "Lab")
    hands.type_number("Stiffness", "0.01")
    settle()
    assert "holes" in hands.message() and hands.preview("after") != first

    view = hands.panel().preview
    drawn = view.grab().toImage()
    QtTest.QTest.mouseClick(view, QtCore.Qt.MouseButton.LeftButton, pos=QtCore.QPoint(2, 2))
    assert view.grab().toImage() != drawn
    docker.setPalette(QtGui.QPalette(QtGui.QColor("black")))
    hands.find("Mask").showPopup()
    hands.find("Mask").hidePopup()
    assert not docker.grab().isNull()

    hands.click("Apply")
    settle()
    assert hands.message() == "Added."
    hands.click("Export LUT…")
    assert application.activeModalWidget().defaultSuffix() == "cube"


if __name__ == "__main__":
    exercise()
