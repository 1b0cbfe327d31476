"""The bootstrap, short of fetching packages. .ci/check-installs runs all of it."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from colour_transfer.client.folders import HOME_VARIABLE
from colour_transfer.client.installed import environment_folder, program_in
from colour_transfer.install.bootstrap import offer_command

FOLDER = Path(__file__).parents[2] / "install"


def bare_python(*arguments):
    return subprocess.run([sys.executable, "-I", "-S", *arguments], capture_output=True, text=True)


def test_it_needs_only_the_standard_library_and_refuses_a_wrong_flag_before_any_work(engine_home):
    assert "--krita-folder" in bare_python(FOLDER / "install.py", "--help").stdout
    assert bare_python(FOLDER / "install.py", "--gimp").returncode == 2
    assert list(engine_home.iterdir()) == []


@pytest.mark.parametrize("script", ["install.py", "run_tests.py"])
def test_an_old_python_gets_one_sentence(script):
    for name in (script, "__init__.py"):
        ast.parse((FOLDER / name).read_text(), feature_version=(3, 4))
    pretend = "import runpy, sys; sys.version_info = (3, 7); runpy.run_path(sys.argv[1], run_name='__main__')"
    result = bare_python("-c", pretend, FOLDER / script)
    assert result.returncode == 1
    assert "needs Python 3.8 or newer" in result.stderr
    assert result.stderr.count("\n") == 1


@pytest.fixture
def program(home, monkeypatch):
    monkeypatch.delenv(HOME_VARIABLE)
    path = home.write(program_in(environment_folder(), "colour-transfer"))
    path.chmod(0o755)
    return path


def test_the_command_is_linked_and_the_user_told_how_to_run_it(home, program, monkeypatch):
    assert ".local/bin/colour-transfer' --help" in offer_command(program)
    monkeypatch.setenv("PATH", str(home.path / ".local/bin"))
    assert offer_command(program).endswith("run: colour-transfer --help")


def test_another_program_of_that_name_is_not_overwritten(home, program):
    theirs = home.write(".local/bin/colour-transfer", b"theirs")
    assert "environment/bin/colour-transfer' --help" in offer_command(program)
    assert theirs.read_bytes() == b"theirs"
