"""Fetching uv and then packages: what goes wrong, what the user is told, and what the next attempt does."""

import base64
import collections
import shutil
import subprocess

import pytest

from colour_transfer.client.installed import environment_folder
from colour_transfer.client.locks import FileLock
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.setup import lock, steps
from colour_transfer.setup.environment import packages_in
from colour_transfer.setup.flow import Flow
from colour_transfer.setup.job import Job
from colour_transfer.setup.offers import Offer
from colour_transfer.setup.uv import LOCK_FILE, LOG_FILE, using_uv, uv_program
from tests.waiting import wait_until

from .helpers import install


def failure(*names):
    with pytest.raises(ColourTransferError) as caught:
        install(*names)
    return str(caught.value)


def started(*names):
    flow = Flow(lambda: Offer("", "Set up", lambda job: install(*names, job=job) and None))
    flow.press()
    return flow


@pytest.fixture(params=["uv", "click"])
def package(request, home):
    """We fetch the first ourselves, and uv fetches the second."""
    if request.param != "uv":
        request.getfixturevalue("tools")
    return request.param


def test_a_broken_download_of_uv_goes_on_where_it_ended(home, mirror):
    mirror.faults["uv-"] = "cut"
    assert f"Cannot reach {mirror.host}" in failure("click")
    (part,) = steps.tools_folder().glob("*.part")
    size = part.stat().st_size
    python = install("click")
    assert [span for _, path, span in mirror.requests if "/uv-" in path] == [None, f"bytes={size}-"]
    subprocess.run([python, "-c", "import click"], check=True)
    left = {path.name for path in steps.tools_folder().iterdir()}
    assert left == {uv_program(home).name, LOCK_FILE, LOG_FILE, "requirements.txt"}


def test_a_file_that_is_not_the_locked_one_is_not_used(package, mirror):
    mirror.faults[f"{package}-"] = "alter"
    assert "is not the one that we tested" in failure("click")
    assert not environment_folder().exists()
    mirror.faults.clear()
    install("click")


def test_being_offline(package, monkeypatch, nowhere):
    monkeypatch.setenv("PIP_INDEX_URL", f"http://{nowhere}/simple")
    assert f"Cannot reach {nowhere}. Check that you are online" in failure("click")


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize("is_up", [True, False], ids=["refusing", "down"])
def test_a_proxy_is_named_without_its_password(package, monkeypatch, mirror, nowhere, scheme, is_up):
    proxy = mirror.host if is_up else nowhere
    monkeypatch.setenv("PIP_INDEX_URL", f"{scheme}://{nowhere}/simple")
    monkeypatch.setenv("PIP_PROXY", f"http://zoe:sesame@{proxy}")
    said = failure("click")
    assert f"through the proxy {proxy}." in said
    assert bool(mirror.requests) == is_up
    assert "sesame" not in said + (steps.tools_folder() / LOG_FILE).read_text()


def test_a_refusal(package, mirror):
    mirror.faults[f"{package}-"] = 403
    assert f"{mirror.host} refused the download (error 403)" in failure("click")


def test_an_index_with_a_password(home, mirror, monkeypatch):
    mirror.password = base64.b64encode(b"zoe:open sesame").decode()
    monkeypatch.setenv("PIP_INDEX_URL", f"http://zoe:open%20sesame@{mirror.host}/simple")
    install("click")
    assert mirror.downloads() == ["uv", "click"]


def test_a_folder_of_wheels_stands_in_for_an_index(home, mirror, monkeypatch):
    (home / "wheels").mkdir()
    for address in mirror.addresses("uv") + mirror.addresses("click"):
        name = address.rpartition("/")[2]
        (home / "wheels" / name).write_bytes(mirror.content(f"/files/{name}"))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", (home / "wheels").as_uri())
    install("click")
    assert "click" in packages_in(environment_folder())
    assert mirror.requests == []


def test_cancel_does_not_wait_for_a_silent_server(package, mirror):
    mirror.faults[f"{package}-"] = "stall"
    flow = started("click")
    wait_until(mirror.stalled.is_set)
    assert (flow.view().button, flow.view().status[:11]) == ("Cancel", "Downloading")
    flow.press()
    wait_until(lambda: not flow.view().is_busy)
    assert (flow.view().button, flow.view().status[:9], flow.is_done) == ("Set up", "Cancelled", False)
    assert not environment_folder().exists()


def test_progress_follows_the_wheels_and_finished_ones_are_not_fetched_again(tools, mirror):
    mirror.faults["click-"] = "stall"
    flow = started("click", "networkx")
    assert 0.9 < wait_until(lambda: flow.view().fraction) < 1
    flow.close()
    mirror.faults.clear()
    flow.press()
    wait_until(lambda: not flow.view().is_busy)
    assert flow.is_done
    assert collections.Counter(mirror.downloads()) == {"networkx": 1, "click": 2}


def test_a_second_set_up_waits_its_turn(tools, mirror):
    other = FileLock(tools / LOCK_FILE)
    assert other.acquire()
    flow = started("click")
    wait_until(lambda: "Waiting for another" in flow.view().status)
    assert mirror.requests == []
    other.release()
    wait_until(lambda: not flow.view().is_busy)
    assert flow.is_done


def test_too_little_room_is_said_before_anything_is_downloaded(home, mirror, monkeypatch):
    usage = shutil.disk_usage(home)._replace(free=200_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with (
        pytest.raises(ColourTransferError, match=r"has 200 MB free, and \d{3} MB are needed"),
        using_uv(steps.tools_folder(), Job()) as uv,
    ):
        steps.install_engine(uv, None, [], print)
    assert mirror.requests == []


def test_a_disk_that_fills_meanwhile(tools):
    (tools / "requirements.txt").symlink_to("/dev/full")
    assert "is full. Free some space" in failure("click")
    assert not environment_folder().exists()


def test_an_extra_with_no_build_for_an_older_mac_is_explained(tools, mirror):
    mirror.pins["av"], ours = lock.read("macos-arm64")["video"][0], mirror.pins["av"]
    older_mac = ["--python-platform", "aarch64-apple-darwin", "--target", "nowhere"]
    try:
        with (
            pytest.raises(ColourTransferError, match="no build for this version"),
            using_uv(tools, Job()) as uv,
        ):
            uv.run("pip", "install", *older_mac, "-r", uv.listed([mirror.pins["av"]]))
    finally:
        mirror.pins["av"] = ours
        mirror.addresses.cache_clear()
