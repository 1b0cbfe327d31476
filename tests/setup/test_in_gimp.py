"""From the zip to a recoloured layer in a real GIMP, in a clean home folder, by mouse and keyboard."""

import subprocess
import sys

import pytest

from colour_transfer.common.extras import EXTRAS
from colour_transfer.setup.environment import extras_in
from colour_transfer.setup.flow import TITLE
from tests.editors.machine import skip_if_missing, virtual_display
from tests.editors.photographs import TARGET, WARM, difference
from tests.gimp import launch
from tests.gimp.driver import IMAGE_WINDOW, DialogDriver, Keyboard
from tests.gimp.scene import ProcedureError, Scene
from tests.waiting import wait_until

from .editors import await_set_up, lead_to, unzip

WINDOW, DIALOG = f"^{TITLE}$", "^Colour Transfer: photo$"


@pytest.fixture
def gimp(tmp_path, zips, mirror, monkeypatch):
    skip_if_missing(launch.missing(gui=True))
    monkeypatch.setattr(launch, "deploy_gimp", lambda folder: unzip(zips["gimp"], folder))
    monkeypatch.setattr(launch, "CAN_START_ENGINE", True)
    profile = launch.Profile(tmp_path / "Zoë's home")
    profile.environment["PATH"] += f":{sys.base_prefix}/bin"  # for a root whose own Python is too new
    lead_to(mirror, profile.folder)
    with virtual_display() as display, profile.gimp(display) as importlib:
        scene = Scene(importlib, profile)
        scene.display, scene.keys = display, Keyboard(display)
        yield scene


def click_the_button(gimp):
    """It is in the window's lower right corner."""
    (window,) = wait_until(lambda: gimp.keys.windows(WINDOW))
    command = ["xdotool", "getwindowgeometry", "--shell", window]
    lines = subprocess.check_output(command, env={"DISPLAY": gimp.display, "PATH": "/usr/bin"}, text=True)
    box = {name: int(value) for name, value in (line.split("=") for line in lines.split())}
    gimp.keys.drag((box["X"] + box["WIDTH"] - 40, box["Y"] + box["HEIGHT"] - 20))


def test_set_up_cancel_resume_recolour_fetch_an_extra_and_diagnose(gimp, mirror):
    home, keys = gimp.profile.folder / "engine", gimp.keys
    image = gimp.image()
    warm, photo = gimp.layer(image, "warm", WARM), gimp.layer(image, "photo", TARGET)
    gimp.Gimp.Display.new(image)
    with pytest.raises(ProcedureError, match="not set up yet"):
        gimp.run(photo, [warm])

    mirror.faults["scipy-"] = "stall"
    keys.press(IMAGE_WINDOW, "alt+r", "End", "Return")
    wait_until(lambda: keys.windows(WINDOW))
    assert mirror.requests == []
    click_the_button(gimp)
    await_set_up(mirror.stalled.is_set, home)
    click_the_button(gimp)
    wait_until(lambda: not (home / "environment").exists())

    mirror.faults.clear()
    click_the_button(gimp)
    await_set_up(lambda: keys.windows(DIALOG), home)
    assert mirror.downloads().count("uv") == 1
    assert extras_in(home / "environment") == []
    keys.press(DIALOG, "alt+a")
    wait_until(lambda: image.get_parasite("colour-transfer-choices") and gimp.is_idle())
    assert difference(gimp.visible(image)[..., :3], TARGET) > 20

    gimp.module("gi.repository.GimpUi").init("tests")
    dialog = DialogDriver(gimp, photo)
    dialog.choose("Colour grouping", "K-means")
    dialog.says("needs scikit-learn")
    dialog["Download scikit-learn…"].clicked()
    click_the_button(gimp)
    await_set_up(lambda: "scikit-learn" not in dialog.message(), home)
    assert extras_in(home / "environment") == [EXTRAS[0]]
    assert dialog.after().size and "scikit-learn" not in dialog.message()

    dialog.dialog.show_error("The engine stopped.")
    dialog["Diagnose…"].clicked()
    window = next(w for w in dialog.Gtk.Window.list_toplevels() if w.get_title() == TITLE)
    copy = window.get_widget_for_response(dialog.Gtk.ResponseType.APPLY)
    wait_until(copy.get_visible)
    copy.clicked()
    clipboard = dialog.Gtk.Clipboard.get_default(window.get_display())
    assert "is complete and reaches the engine" in clipboard.wait_for_text()
    dialog.close()
