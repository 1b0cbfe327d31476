"""Cures can be typed as they stand, and Windows' rules are kept, as far as Linux can imitate them."""

import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from colour_transfer.client.privacy import make_private
from colour_transfer.client.startup import NO_ANSWER
from colour_transfer.common import extras, shell
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.common.runtime import missing_runtime
from colour_transfer.install.deploy import deploy_gimp
from colour_transfer.install.engine_checks import check_packages
from colour_transfer.setup.needs import help_label
from colour_transfer.setup.steps import install_engine

ROOT = Path(__file__).parents[2]


def typed_in_a_terminal(line):
    return subprocess.run(line, shell=True, env={**os.environ, "PATH": ""}, capture_output=True, text=True)


def test_the_command_is_named_by_its_whole_path(engine_home, tmp_path):
    assert typed_in_a_terminal(NO_ANSWER.partition("run: ")[2]).stdout == "The engine was not running.\n"
    venv.create(tmp_path / "Zoë's tools", symlinks=True)
    without_a_script = shell.our_command("--version", str(tmp_path / "Zoë's tools/bin/python"))
    assert "No module named colour_transfer" in typed_in_a_terminal(without_a_script).stderr


def test_no_message_names_the_command_bare():
    sources = [path for folder in ("engine", "install") for path in (ROOT / folder).rglob("*.py")]
    bare = ("run: colour-transfer", "run colour-transfer", "pip install 'colour")
    assert [path.name for path in sources if any(words in path.read_text().lower() for words in bare)] == []


@pytest.mark.parametrize(
    ("program", "line"),
    [
        (r"C:\Users\Zoë\ct.exe", r"C:\Users\Zoë\ct.exe doctor"),
        (r"C:\Users\Zoë O'Neill\ct.exe", r"""cmd /c call "C:\Users\Zoë O'Neill\ct.exe" doctor"""),
    ],
)
def test_on_windows_it_suits_both_terminals(monkeypatch, program, line):
    monkeypatch.setattr(sys, "platform", "win32")
    assert shell.typed(Path(program), "doctor") == line


@pytest.mark.parametrize("extra", extras.EXTRAS, ids=lambda extra: extra.name)
def test_a_missing_extra_has_a_command_and_a_button(monkeypatch, extra):
    monkeypatch.setitem(sys.modules, extra.module, None)
    with pytest.raises(ColourTransferError) as caught:
        extras.require(extra.module, "This")
    assert help_label(f"Cannot use Sky: {caught.value}") == f"Download {extra.library}…"
    assert typed_in_a_terminal(f"{str(caught.value).partition('run: ')[2]} --help").returncode == 0


def test_only_the_engines_own_faults_get_the_report():
    assert help_label(NO_ANSWER) == "Diagnose…"
    assert help_label("The layer is locked.") is None


def test_windows_without_the_cpp_runtime_is_told_where_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("SYSTEMROOT", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "win32")
    (finding,) = check_packages()
    assert finding.is_fault and "vc_redist.x64.exe" in finding.cure
    with pytest.raises(ColourTransferError, match=r"Visual C\+\+"):
        install_engine(None, None, [], print)
    (tmp_path / "System32").mkdir()
    (tmp_path / "System32/msvcp140.dll").touch()
    assert missing_runtime() is None


def test_on_windows_no_folder_in_the_profile_gets_an_access_list_of_its_own(home, tmp_path, monkeypatch):
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: modes.append(mode) or mkdir(path, mode))
    deploy_gimp(home.gimp)
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        make_private(home.path / "AppData/Local/colour-transfer/run")
        assert set(modes) == {0o777}
        make_private(tmp_path / "shared with others")
    assert modes[-1] == 0o700
