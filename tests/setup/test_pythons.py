"""Which Python the engine gets, and what becomes of an environment that is there already."""

import hashlib
import io
import json
import platform
import subprocess
import tarfile
import venv
from pathlib import Path

import pytest

from colour_transfer.client.installed import environment_folder, program_in
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.setup import lock
from colour_transfer.setup.environment import packages_in, set_aside
from colour_transfer.setup.job import Job
from colour_transfer.setup.pythons import suitable

from .helpers import find_python, install

UNNEEDED = ("test", "site-packages", "__pycache__", "idlelib", "tkinter", "config-")


@pytest.fixture(scope="module")
def archive():
    """This machine's copy of our Python, laid out as uv's downloads are."""
    prefix = Path(find_python(lock.OUR_PYTHON)).parents[1]
    data = io.BytesIO()

    def needed(entry):
        return None if Path(entry.name).name.startswith(UNNEEDED) else entry

    with tarfile.open(fileobj=data, mode="w:gz", compresslevel=1) as tar:
        for part in (f"bin/python{lock.OUR_PYTHON}", f"lib/python{lock.OUR_PYTHON}"):
            tar.add(prefix / part, f"python/{part}", filter=needed)
    return data.getvalue()


@pytest.fixture(scope="module")
def old_python():
    return find_python("3.8")


@pytest.fixture
def no_python(tools, mirror, monkeypatch):
    """Downloads are allowed, but every address outside the mirror leads to its proxy, which refuses."""
    monkeypatch.setenv("UV_PYTHON_PREFERENCE", "only-managed")
    monkeypatch.setenv("HTTPS_PROXY", f"http://{mirror.host}")
    monkeypatch.delenv("UV_PYTHON_DOWNLOADS")
    yield
    assert "CONNECT" not in [method for method, _, _ in mirror.requests]


def base_of(python):
    return Path(subprocess.check_output([python, "-c", "import sys; print(sys.base_prefix)"], text=True)[:-1])


def test_with_none_on_the_computer_ours_is_downloaded_once(archive, no_python, tools, mirror, monkeypatch):
    major, minor = map(int, lock.OUR_PYTHON.split("."))
    build = {
        **{"name": "cpython", "os": "linux", "libc": "gnu", "major": major, "minor": minor, "patch": 0},
        "arch": {"family": platform.machine()},
        "url": f"http://{mirror.host}/python/cpython.tar.gz",
        "sha256": hashlib.sha256(archive).hexdigest(),
    }
    mirror.files = {"builds.json": json.dumps({"ours": build}).encode(), "cpython": archive}
    monkeypatch.setenv("UV_PYTHON_DOWNLOADS_JSON_URL", f"http://{mirror.host}/builds.json")
    install("msgpack")
    python = install("msgpack", afresh=True)
    subprocess.run([python, "-c", "import msgpack._cmsgpack"], check=True)
    assert tools in base_of(python).parents
    assert len([path for _, path, _ in mirror.requests if "cpython" in path]) == 1
    assert [path.name for path in (Path.home() / ".local").iterdir()] == ["share"]


def test_a_mirrors_python_must_be_the_one_that_uv_knows(archive, no_python, mirror, monkeypatch):
    mirror.files = {f"cpython-{lock.OUR_PYTHON}.": archive}
    monkeypatch.setenv("UV_PYTHON_INSTALL_MIRROR", f"http://{mirror.host}/python")
    with pytest.raises(ColourTransferError, match=f"{mirror.host} is not the one that we tested.*yourself"):
        install()
    assert not environment_folder().exists()


def test_one_on_the_computer_is_used_and_an_unsuitable_environment_replaced(old_python, tools, mirror):
    subprocess.run([old_python, "-m", "venv", "--without-pip", environment_folder()], check=True)
    python = install()
    assert suitable(Job(), python) and tools not in base_of(python).parents
    assert mirror.requests == []
    assert not set_aside(environment_folder()).exists()


def test_an_environment_of_the_first_release_is_kept_with_what_it_holds(tools):
    venv.create(environment_folder(), symlinks=True)
    (environment_folder() / "kept").touch()
    install("click")
    assert (environment_folder() / "kept").exists()


def test_one_whose_python_has_gone_is_made_again(tools):
    python = install("click")
    python.unlink()
    python.symlink_to(tools / "removed")
    assert suitable(Job(), install())


def test_a_failed_or_killed_replacement_gives_the_earlier_one_back(tools, mirror):
    install("click")
    mirror.faults["tqdm"] = 404
    with pytest.raises(ColourTransferError):
        install("tqdm", afresh=True)
    assert list(packages_in(environment_folder())) == ["click"]
    environment_folder().rename(set_aside(environment_folder()))
    (environment_folder() / "half made").mkdir(parents=True)
    install()
    assert list(packages_in(environment_folder())) == ["click"]


def test_someone_elses_folder_of_that_name_is_not_emptied(tools):
    (environment_folder() / "notes").mkdir(parents=True)
    with pytest.raises(ColourTransferError, match="is not ours"):
        install()
    assert (environment_folder() / "notes").exists()


def test_a_redirected_folder_is_run_by_its_real_path(tools, home):
    """As the Microsoft Store's Python redirects new files."""
    (home / "LocalCache").mkdir()
    environment_folder().symlink_to(home / "LocalCache")
    assert install() == home / "LocalCache/bin/python" == program_in(environment_folder(), "python")


@pytest.mark.parametrize(
    ("version", "build", "prefix", "suits"),
    [
        ("3.13", "win-amd64", r"C:\Python313", True),
        ("3.13", "win-amd64", r"C:\Users\kritatester\Python313", True),
        ("3.15", "win-amd64", r"C:\Python315", False),
        ("3.13", "win-arm64", r"C:\Python313-arm64", False),
        ("3.12", "mingw_x86_64_ucrt_llvm", r"C:\msys64\clang64", False),
        ("3.13", "win-amd64", r"C:\Program Files\Krita (x64)\python", False),
        ("3.13", "win-amd64", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.13", False),
    ],
)
def test_pythons_that_windows_may_have(tmp_path, monkeypatch, version, build, prefix, suits):
    report = json.dumps(["CPython", version, build, "AMD64", True, prefix, "python.exe"])
    python = tmp_path / "python"
    python.write_text(f"#!/bin/sh\ncat <<'END'\n{report}\nEND\n")
    python.chmod(0o755)
    monkeypatch.setattr(lock, "this_system", lambda: "windows-x64")
    assert bool(suitable(Job(), python)) == suits
