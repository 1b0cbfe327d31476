"""Strips, cancelling, sharing the engine, and losing it in the middle of a job."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest

from colour_transfer.client.connection import Cancelled, EngineError
from colour_transfer.client.engine import Engine
from colour_transfer.client.folders import log_file
from colour_transfer.client.pipeline import STRIPS_IN_FLIGHT, Pipeline
from colour_transfer.client.pixels import PaletteSource
from colour_transfer.common import limits
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.core.fit.fitting import Sample, fit
from colour_transfer.core.recolour.blend import blend
from tests.server.helpers import DOT, PATIENCE, address, altered_engine, as_pixels, is_serving, photo, ramp
from tests.waiting import wait_until

TARGET = photo("astronaut")
STRIPS = [(as_pixels(TARGET[y : y + 7]), [as_pixels(ramp(TARGET)[y : y + 7])]) for y in range(0, 100, 7)]
ORANGE = [PaletteSource(colours=["#f80"])]

# Holds each fit until the file "go" exists, so that a test can act in mid-request.
GATE = """
import os, tempfile, time
from colour_transfer.core.recipe import Recipe
drafts = Recipe.drafts
def gated(*arguments, **options):
    home = os.environ["COLOUR_TRANSFER_HOME"]
    tempfile.mkdtemp(prefix="held-", dir=home)
    while not os.path.exists(home + "/go"):
        time.sleep(0.01)
    return drafts(*arguments, **options)
Recipe.drafts = gated
"""


@pytest.fixture(scope="module")
def job():
    """The looks, and the bytes that the whole picture must come to."""
    looks = [fit(Sample(TARGET), Sample(photo(name))) for name in ("coffee", "rocket")]
    return [look.to_dict() for look in looks], blend(TARGET, looks, [ramp(TARGET)], 0.9).tobytes()


@pytest.fixture
def gated(engine_home):
    with altered_engine(GATE) as process:
        yield process


@pytest.fixture
def background():
    threads = ThreadPoolExecutor(4)
    yield threads.submit
    threads.shutdown(wait=False)


def wait_for_requests(count):
    with Engine() as watcher:
        wait_until(lambda: watcher.status()["requests"] >= count)


def test_strips_come_back_in_order_and_are_read_only_a_little_ahead(job):
    looks, wanted = job
    unread, results = list(STRIPS), []
    with Pipeline(looks, 0.9) as pipeline:
        for data in pipeline.map(unread.pop(0) for _ in STRIPS):
            assert len(STRIPS) - len(unread) - len(results) <= STRIPS_IN_FLIGHT
            results.append(data)
    assert b"".join(results) == wanted


def test_a_bad_strip_raises_on_the_caller_s_thread(job):
    with Pipeline(job[0]) as pipeline, pytest.raises(ColourTransferError, match="2 palettes and 0 masks"):
        list(pipeline.map([STRIPS[0], (DOT, [])]))


def test_an_engine_killed_during_an_apply_loses_nothing(engine_home, job):
    looks, wanted = job
    with Pipeline(looks, 0.9) as pipeline:
        results = pipeline.map(STRIPS)
        first, pid = next(results), address().pid
        os.kill(pid, signal.SIGKILL)
        assert first + b"".join(results) == wanted
    assert address().pid != pid


def test_an_engine_killed_in_mid_request_is_replaced(gated, engine, background):
    fitting = background(engine.fit, DOT, ORANGE)
    wait_for_requests(1)
    gated.kill()
    assert fitting.result(PATIENCE) == engine.fit(DOT, ORANGE)


def test_work_that_kills_every_engine_gets_a_plain_message(engine_home, engine, monkeypatch):
    python = engine_home / "python"
    crash = "from colour_transfer.server import work, __main__; import os\n"
    crash += "work.Work.answer = lambda *_: os.kill(os.getpid(), 9); __main__.main()"
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" -c "{crash}"\n')
    python.chmod(0o755)
    monkeypatch.setattr("colour_transfer.client.launch.engine_python", lambda: str(python))
    with pytest.raises(EngineError, match=f"stopped each time.*{log_file()}"):
        is_serving(engine)


def test_a_slow_fit_keeps_its_client_and_lets_others_through(gated, engine_home, background, monkeypatch):
    monkeypatch.setattr(limits, "SILENCE_SECONDS", 4)
    with Engine() as slow, Engine() as other:
        fitting = background(slow.fit, DOT, ORANGE)
        wait_for_requests(1)
        assert is_serving(other)
        with pytest.raises(TimeoutError):
            fitting.result(5)
        (engine_home / "go").touch()
        assert len(fitting.result(PATIENCE)) == 1


def test_an_engine_that_freezes_in_mid_request_gets_a_plain_message(engine_home, engine, monkeypatch):
    monkeypatch.setattr(limits, "SILENCE_SECONDS", 1)
    with altered_engine() as process:
        engine.status()
        process.send_signal(signal.SIGSTOP)
        with pytest.raises(EngineError, match="does not answer"):
            is_serving(engine)


def test_cancel_ends_the_wait_and_fits_still_queued_are_dropped(gated, engine_home, engine, background):
    for count in range(1, 6):
        fitting = background(engine.fit, DOT, ORANGE, {"smoothness": count / 10})
        wait_for_requests(count)
        if count <= 2:
            wait_until(lambda count=count: len(list(engine_home.glob("held-*"))) == count)
        engine.cancel()
        with pytest.raises(Cancelled):
            fitting.result(PATIENCE)
    (engine_home / "go").touch()
    wait_until(lambda: engine.status()["connections"] == 1)
    assert engine.status()["fits"] == 2


def test_closing_a_pipeline_cancels_its_strips_and_ends_its_threads(engine_home, job):
    with altered_engine() as process:
        process.send_signal(signal.SIGSTOP)
        with Pipeline(job[0]) as pipeline:
            futures = [pipeline.submit(*strip) for strip in STRIPS]
        assert all(isinstance(future.exception(PATIENCE), Cancelled) for future in futures)
        wait_until(lambda: all(thread.name != "strip lane" for thread in threading.enumerate()))


def test_previews_are_answered_throughout_an_endless_apply_in_flat_memory(engine, job, background):
    looks, wanted = job
    strip = as_pixels(np.tile(TARGET / np.float32(255), (2, 10, 1))), []
    enough, done = threading.Event(), []

    def apply():
        with Pipeline(looks[:1]) as pipeline:
            for data in pipeline.map(iter(lambda: None if enough.is_set() else strip, None)):
                done.append(len(data))

    def preview_until(total_bytes):
        while sum(done) < total_bytes and not applying.done():
            assert engine.recolour(as_pixels(TARGET), looks, [as_pixels(ramp(TARGET))], 0.9) == wanted
        return psutil.Process(address().pid).memory_info().rss

    applying = background(apply)
    try:
        early, late = preview_until(40e6), preview_until(280e6)
    finally:
        enough.set()
    applying.result(PATIENCE)
    assert late - early < 60e6
