"""Each fault is made on a working install; `doctor` must name its cause, and its cure must work."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import venv
from unittest import mock

import psutil
import pytest

from colour_transfer.client.folders import HOME_VARIABLE, engine_folder, log_file
from colour_transfer.install import kritarc
from colour_transfer.install.deploy import CARRIED, DEPLOYMENT, deploy_gimp, deploy_krita
from colour_transfer.install.doctor import examine
from colour_transfer.install.engine_checks import check_packages
from colour_transfer.server.control import start_engine

LAUNCHER = "colour-transfer/colour-transfer.py"

pytestmark = pytest.mark.usefixtures("module_engine_home")


@pytest.fixture
def installed(home):
    deploy_gimp(home.gimp)
    deploy_krita(home.pykrita)
    kritarc.enable(home.kritarc)
    return home


def edit_deployment(home, **changes):
    path = home.gimp / "colour-transfer" / DEPLOYMENT
    path.write_text(json.dumps({**json.loads(path.read_text()), **changes}))


def nest(folder, name):
    (folder / "download").mkdir()
    (folder / name).rename(folder / "download" / name)


FAULTS = {
    "is not installed in": lambda home: shutil.rmtree(home.gimp / "colour-transfer"),
    "plug-ins/renamed instead of": lambda home: (home.gimp / "colour-transfer").rename(home.gimp / "renamed"),
    "GIMP plug-in is in the wrong folder": lambda home: nest(home.gimp, "colour-transfer"),
    "Krita plug-in is in the wrong folder": lambda home: nest(home.pykrita, "colour_transfer_docker"),
    "GIMP/2.10 instead of": lambda home: shutil.move(
        home.gimp / "colour-transfer", home.gimp.parent.with_name("2.10")
    ),
    "is not enabled": lambda home: home.kritarc.write_text("[python]\nenable_colour_transfer_docker=false"),
    "docker.desktop is missing": lambda home: (home.pykrita / "colour_transfer_docker.desktop").unlink(),
    "is version 0.9.0": lambda home: edit_deployment(home, version="0.9.0"),
    "which has gone": lambda home: edit_deployment(home, python=str(home.path / "old/python")),
    "does not know where": lambda home: (home.gimp / "colour-transfer" / DEPLOYMENT).unlink(),
}


def test_a_sound_install_has_no_faults(installed, command):
    output = command("doctor")
    assert output.count("reaches the engine") == 2
    assert output.endswith("No faults found.\n")


def test_having_no_editor_is_no_fault(command):
    assert "No editor was found" in command("doctor")


@pytest.mark.parametrize("cause", FAULTS)
def test_the_cause_is_named(installed, command, cause):
    FAULTS[cause](installed)
    output = command("doctor", status=1)
    assert cause in output
    assert "colour-transfer install" in output
    assert output.count("FAULT") == 1


def test_installing_again_is_the_cure(installed, command):
    for cause in ("is not enabled", "docker.desktop is missing", "which has gone"):
        FAULTS[cause](installed)
    command("doctor", status=1)
    command("install")
    command("doctor")


def test_a_lost_run_bit_is_cured_by_the_line_given(installed, command):
    (installed.gimp / LAUNCHER).chmod(0o644)
    output = command("doctor", status=1)
    assert "run bit" in output
    cure = shlex.split(output.partition("Run: ")[2].splitlines()[0])
    subprocess.run(cure, env={"PATH": os.defpath}, check=True)
    command("doctor")


def test_the_plug_in_copied_into_gimp_2(home, command):
    deploy_gimp(home.path / ".config/GIMP/2.10/plug-ins")
    output = command("doctor", status=1)
    assert "GIMP 2.10 cannot load the plug-in" in output
    assert "Install GIMP 3" in output


@pytest.mark.parametrize(
    ("version", "status", "words"), [("2.10.36", 0, "Start GIMP 3 instead"), ("3.2.4", 1, "Start it once")]
)
def test_the_gimp_on_path_is_not_the_one_with_the_plug_in(installed, command, version, status, words):
    installed.program("gimp", f"echo GNU Image Manipulation Program version {version}")
    assert words in command("doctor", status=status)


def test_a_gimp_that_was_never_started_is_no_fault_for_someone_who_installs_from_zips(home, command):
    deploy_krita(home.pykrita)
    kritarc.enable(home.kritarc)
    home.program("gimp", "echo GNU Image Manipulation Program version 3.2.4")
    assert "Start it once" in command("doctor", status=1)
    (home.pykrita / "colour_transfer_docker" / CARRIED).mkdir()
    with mock.patch("colour_transfer.install.doctor.check_editor", return_value=[]):
        (about_gimp,) = (finding for finding in examine() if "not been started" in finding.text)
    assert not about_gimp.is_fault


@pytest.mark.parametrize(("qt", "has", "status"), [(5, "5", 0), (6, "56", 0), (5, "6", 1), (6, "5", 1)])
def test_krita_needs_the_pyqt_of_its_own_qt(installed, command, qt, has, status):
    installed.program("krita", f"# linked with libQt{qt}Core.so.{qt}")
    installed.program("python3", f'echo "$*" | grep -q "PyQt[{has}]"')
    output = command("doctor", status=status)
    assert (f"python3-pyqt{qt}" if status else f"has PyQt{qt}") in output


def test_a_killed_engine_is_reported_and_replaced(command):
    engine = psutil.Process(start_engine()["pid"])
    engine.send_signal(signal.SIGKILL)
    engine.wait(30)
    output = command("doctor")
    assert "was killed" in output
    assert "The engine fits and recolours" in output


def test_an_engine_that_cannot_start_shows_the_real_error_and_any_log(engine_home, command):
    (engine_folder() / "start.lock").mkdir(parents=True)
    log_file().write_bytes(b"caf\xe9 \x1b[2J last words\n")
    output = command("doctor", status=1)
    assert "Is a directory" in output
    assert "caf\ufffd ?[2J last words" in output
    assert HOME_VARIABLE in output


def test_packages_that_the_engine_would_not_see_are_named(tmp_path, command, monkeypatch):
    venv.create(tmp_path / "bare", symlinks=True)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "bare/bin/python"))
    (finding,) = check_packages()
    assert "numba" in finding.text and "--user" in finding.text
    assert "virtual environment" in command("install", status=1)
