"""What lands in the editors' folders."""

import ast
import errno
import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from colour_transfer.install.deploy import DEPLOYMENT, deploy_gimp, deploy_krita, gimp_files, krita_files
from colour_transfer.install.zips import write_zip
from tests.editors.machine import skip_if_missing
from tests.setup.helpers import find_python

FIXTURES = Path(__file__).parents[1] / "fixtures"
USE_THE_ENGINE = """
import sys
sys.path.insert(0, sys.argv[1])
import msgpack
from colour_transfer.client.engine import Engine
from colour_transfer.client.pixels import PaletteSource, Pixels
assert msgpack.Packer.__module__ == "msgpack.fallback"
grey = Pixels(2, 1, "u8", "RGB", bytes([90] * 3 + [160] * 3))
with Engine() as engine:
    looks = engine.fit(grey, [PaletteSource(colours=["#202080", "#7080e0"], name="bl\\u00e5")])
    assert looks[0]["name"] == "bl\\u00e5"
    print(list(engine.recolour(grey, looks)))
"""


def tree(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_gimp_gets_an_executable_named_like_its_folder_and_no_second_copy(tmp_path):
    deploy_gimp(tmp_path)
    assert os.access(tmp_path / "colour-transfer/colour-transfer.py", os.X_OK)
    assert [path.name for path in tmp_path.iterdir()] == ["colour-transfer"]
    assert len(list(tmp_path.rglob("colour-transfer.py"))) == 1


@pytest.mark.parametrize("files", [gimp_files, krita_files])
def test_a_plug_in_carries_only_what_python_3_8_reads(files):
    deployed = files()
    assert any(name.endswith("lib/msgpack/COPYING") for name in deployed)
    assert not [name for name in deployed if name.endswith((".so", ".pyd", ".pyc")) or "/core/" in name]
    for name, content in deployed.items():
        if name.endswith(".py"):
            ast.parse(content, name, feature_version=(3, 8))


def test_the_deployment_note_keeps_its_format(tmp_path):
    deploy_krita(tmp_path)
    written = json.loads((tmp_path / "colour_transfer_docker" / DEPLOYMENT).read_text())
    kept = json.loads((FIXTURES / "deployment-1.json").read_text())
    assert written == {**kept, "python": sys.executable, "version": written["version"]}


@pytest.mark.parametrize("version", ["ours", "3.8"])
def test_an_editors_python_without_packages_starts_the_engine(tmp_path, engine_home, version):
    """It sets PYTHONHOME and PYTHONPATH for itself, and they would stop the engine's Python."""
    python = sys.executable if version == "ours" else find_python(version)
    deploy_gimp(tmp_path)
    (tmp_path / "numpy.py").write_text("raise ImportError('the editor has no numpy')")
    prefix = subprocess.check_output([python, "-c", "import sys; print(sys.base_prefix)"], text=True).strip()
    environment = {**os.environ, "PYTHONHOME": prefix, "PYTHONPATH": str(tmp_path)}
    command = [python, "-S", "-c", USE_THE_ENGINE, tmp_path / "colour-transfer/lib"]
    red, _, blue, *_ = json.loads(subprocess.check_output(command, env=environment, cwd=tmp_path))
    assert blue > red + 30


def test_deploying_again_drops_old_files_and_spares_other_plug_ins(tmp_path):
    deploy_krita(tmp_path)
    (tmp_path / "colour_transfer_docker/gone.py").touch()
    (tmp_path / "other.desktop").write_bytes(b"theirs")
    deploy_krita(tmp_path)
    assert tree(tmp_path) == {**krita_files(), "other.desktop": b"theirs"}


def test_a_link_in_our_place_is_replaced_and_its_target_left_alone(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/mine.py").touch()
    (tmp_path / "colour-transfer").symlink_to(tmp_path / "work")
    deploy_gimp(tmp_path)
    assert tree(tmp_path) == {**gimp_files(), "work/mine.py": b""}


def test_a_full_disk_leaves_the_earlier_plug_in_whole(tmp_path, monkeypatch):
    def fill_up(path, content):
        if path.parent.name == "msgpack":
            raise OSError(errno.ENOSPC, "No space left on device")

    deploy_krita(tmp_path)
    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(OSError, match="No space"):
        deploy_krita(tmp_path)
    assert tree(tmp_path) == krita_files()
    assert len(list(tmp_path.iterdir())) == 2


def test_kritas_own_importer_accepts_the_zip(tmp_path):
    prefix = Path(shutil.which("krita") or tmp_path / "bin/krita").resolve().parents[1]
    importer = prefix / "share/krita/pykrita/plugin_importer/plugin_importer.py"
    skip_if_missing(None if importer.exists() else "Krita's plug-in importer is not installed")
    write_zip(tmp_path / "docker.zip", krita_files())
    imported = runpy.run_path(importer)["PluginImporter"](
        tmp_path / "docker.zip", tmp_path, None
    ).import_all()
    assert [plugin["ui_name"] for plugin in imported] == ["Colour Transfer"]
    assert tree(tmp_path / "pykrita") == krita_files()
