"""The commands install, uninstall and demo."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import skimage.data
from PIL import Image

from colour_transfer.client.folders import HOME_VARIABLE, home_folder
from colour_transfer.client.installed import environment_folder, program_in
from colour_transfer.install.deploy import deploy_gimp
from colour_transfer.install.places import command_link, record_file
from colour_transfer.server.control import engine_status, start_engine, stop_engine

FIXTURES = Path(__file__).parents[1] / "fixtures"
GIMP_3 = """
echo "GNU Image Manipulation Program version 3.2.4"
[ "$1" = --version ] && exit
mkdir "$HOME/.config/GIMP/3.2" && echo migrated >"$HOME/.config/GIMP/3.2/gimprc"
"""

pytestmark = pytest.mark.usefixtures("engine_home")


def test_with_no_editor_it_succeeds_and_says_so(home, command):
    assert "No editor was found" in command("install")
    assert list(home.path.iterdir()) == []


def test_install_and_uninstall_leave_the_home_folder_as_it_was(home, command, monkeypatch):
    """In our usual folder, which here is too long for a socket's path."""
    monkeypatch.delenv(HOME_VARIABLE)
    home.write(".config/kritarc", b"a=1\n\n[python]\nenable_other=true\n")
    home.write(home.gimp / "other/other.py", b"theirs")
    home.write(home_folder() / "dusk.json", b"a look")
    before = home.files()
    try:
        output = command("install")
        assert str(home.gimp) in output and str(home.pykrita) in output
        assert b"enable_colour_transfer_docker=true" in home.kritarc.read_bytes()
        command("demo")
        program = home.write(program_in(environment_folder(), "colour-transfer"))
        home.write(environment_folder() / "pyvenv.cfg")
        home.make(command_link().parent)
        command_link().symlink_to(program)

        assert "Stopped the engine" in command("uninstall")
    finally:
        stop_engine()
    assert home.files() == before
    assert not command_link().is_symlink()
    assert "Removed" not in command("uninstall")


def test_named_folders_are_remembered_for_upgrading_and_uninstalling(home, command):
    gimp, krita = home.path / "portable/plug-ins", home.path / "resources"
    command("install", "--gimp-folder", gimp, "--krita-folder", krita)
    fixture = (FIXTURES / "editors-1.json").read_text().replace("/home/artist", str(home.path))
    assert json.loads(record_file().read_text()) == json.loads(fixture)
    shutil.rmtree(gimp / "colour-transfer")
    command("install")
    assert (gimp / "colour-transfer/colour-transfer.py").exists()
    command("uninstall")
    assert [*gimp.iterdir(), *(krita / "pykrita").iterdir()] == []


@pytest.mark.parametrize("damage", [b"", b"[]", b'{"editors": [{"program": "GIMP", "folder": 3}]}', b"\xff"])
def test_a_damaged_record_is_written_again(home, command, damage):
    record_file().write_bytes(damage)
    command("install")
    assert json.loads(record_file().read_text()) == {"format": 1, "editors": []}


def test_upgrading_replaces_the_running_engine(command):
    start_engine()
    command("install")
    assert engine_status() is None
    kept = start_engine(keep_running=True)
    command("install")
    assert engine_status()["keep_running"]
    assert engine_status()["pid"] != kept["pid"]


def test_a_gimp_that_never_ran_makes_its_own_profile(home, command):
    home.make(".config/GIMP/3.0")
    home.program("gimp", GIMP_3)
    command("install")
    assert (home.path / ".config/GIMP/3.2/gimprc").read_text() == "migrated\n"
    assert len(list(home.path.rglob("colour-transfer.py"))) == 2


def test_gimp_2_is_told_apart(home, command):
    home.make(".config/GIMP/2.10")
    assert "GIMP 2.10 cannot load the plug-in" in command("install")
    assert home.files() == {}


def test_a_sandboxed_editor_gets_the_way_to_keep_an_engine_running(home, command):
    home.make(".var/app/org.kde.krita")
    assert "engine start --keep-running" in command("install")


def test_one_unwritable_folder_does_not_stop_the_others(home, command):
    home.write(home.gimp)
    home.make(home.pykrita)
    assert f"Error: Cannot install the GIMP plug-in into {home.gimp}" in command("install", status=1)
    assert (home.pykrita / "colour_transfer_docker.desktop").exists()


def test_uninstall_spares_a_folder_that_is_only_named_like_ours(home, command):
    deploy_gimp(home.gimp)
    theirs = home.write(environment_folder() / "notes.txt")
    command("uninstall")
    assert theirs.exists()
    assert os.listdir(home.gimp) == []


def test_the_zip_is_written_on_request(home, command):
    command("install", "--krita-zip", home.path / "docker.zip")
    assert (home.path / "docker.zip").read_bytes().startswith(b"PK")
    assert "its folder does not exist" in command("install", "--krita-zip", home.path / "no/d.zip", status=1)


def test_the_demo_ends_with_a_picture_that_the_engine_made(command):
    sheet = np.asarray(Image.open(command("demo").splitlines()[-1])).astype(int)
    assert engine_status()["fits"] == 2
    photo = skimage.data.chelsea()
    height, width = photo.shape[:2]
    before, after = (sheet[16 : 16 + height, left : left + width] for left in (16, 32 + width))
    assert np.array_equal(before, photo)
    warming = (after - before) @ [1, 0, -1]
    assert warming[:, : width // 4].mean() > 15 > -15 > warming[:, -width // 4 :].mean()
