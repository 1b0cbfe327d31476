"""What can be told of the lock without an index. `install/update_lock.py --check` does the rest."""

import platform
import sys

import pytest

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.common.extras import EXTRAS
from colour_transfer.install import locking
from colour_transfer.setup import lock


def test_it_is_up_to_date():
    assert locking.stale_systems() == [], locking.STALE


def test_a_new_dependency_puts_it_out_of_date(tmp_path, monkeypatch):
    settings = (locking.CHECKOUT / "pyproject.toml").read_text()
    (tmp_path / "pyproject.toml").write_text(settings.replace('"psutil",', '"psutil", "rich",'))
    monkeypatch.setattr(locking, "CHECKOUT", tmp_path)
    assert locking.stale_systems() == list(locking.SYSTEMS)


@pytest.mark.parametrize("system", locking.SYSTEMS)
def test_every_package_has_a_hash_and_no_address_and_the_engine_no_extra(system):
    parts = lock.read(system)
    assert all(pin.hashes and pin.size for pins in parts.values() for pin in pins)
    assert "://" not in (lock.FOLDER / f"{system}.txt").read_text()
    for extra in EXTRAS:
        assert [part for part, pins in parts.items() if extra.package in [p.name for p in pins]] == [
            extra.name
        ]


@pytest.mark.parametrize(
    ("family", "machine", "system"),
    [
        ("win32", "AMD64", "windows-x64"),
        ("win32", "ARM64", "windows-x64"),
        ("darwin", "arm64", "macos-arm64"),
        ("darwin", "x86_64", "macos-x64"),
        ("linux", "aarch64", "linux-arm64"),
        ("linux", "i686", None),
    ],
)
def test_each_computer_finds_its_file(monkeypatch, family, machine, system):
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(sys, "platform", family)
    if system:
        assert lock.this_system() == system
    else:
        with pytest.raises(ColourTransferError, match="not built for this computer"):
            lock.this_system()
