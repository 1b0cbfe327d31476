"""Who gets in, and what a bad request or a misbehaving client can and cannot do to the engine."""

import contextlib
import copy
import os
import random
import stat
import struct

import msgpack
import psutil
import pytest

from colour_transfer.client.engine import Engine
from colour_transfer.client.folders import engine_folder, log_file
from colour_transfer.client.pixels import PaletteSource
from colour_transfer.client.wire import Attachment, encode
from colour_transfer.common import limits
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.common.options import MAX_PALETTES, MAX_PINS
from colour_transfer.server.cache import Cache
from colour_transfer.server.control import start_engine
from colour_transfer.server.log import MAX_LOG_BYTES
from tests.server.helpers import (
    DOT,
    address,
    altered_engine,
    ask,
    dial,
    greeted,
    is_closed,
    is_serving,
    next_reply,
)
from tests.waiting import wait_until

PICTURE = {"width": 2, "height": 1, "depth": "u8", "channels": "RGB", "data": b"abcxyz", "profile": "srgb"}
MASK = {"pixels": {**PICTURE, "channels": "Y", "data": b"ab"}, "invert": True}
RECOLOUR = {"request": "recolour", "pixels": PICTURE, "looks": []}
FIT = {"request": "fit", "target": PICTURE, "palettes": [{"colours": ["#f80"]}]}
LARGE = {**PICTURE, "width": 4000, "height": 2000, "data": Attachment(bytes(24_000_000))}


@pytest.fixture(scope="module")
def pid(module_engine_home):
    """One engine, on the transport that any local user can reach, must outlive all of these tests."""
    started = start_engine(tcp=True)["pid"]
    yield started
    assert address().pid == started


def test_tcp_listens_on_loopback_alone(pid):
    listening = [one.laddr for one in psutil.Process(pid).net_connections() if one.status == "LISTEN"]
    assert listening == [("127.0.0.1", address().port)]


def test_the_folder_and_its_files_are_the_user_s_alone(engine_home, engine):
    engine_folder().mkdir()
    engine_folder().chmod(0o777)
    assert engine.status()["transport"] == "unix"
    paths = [engine_folder(), *engine_folder().iterdir()]
    assert {"engine.json", "engine.sock", "engine.log"} <= {path.name for path in paths}
    assert [path for path in paths if stat.S_IMODE(path.stat().st_mode) & 0o077] == []


def test_another_user_s_folder_is_refused(engine_home, engine, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    with pytest.raises(ColourTransferError, match="belongs to another user"):
        engine.status()


@pytest.mark.parametrize(
    "opening",
    [
        encode({"request": "hello", "protocol": 1, "token": "0" * 32}),
        encode({"request": "hello", "protocol": 99, "token": "é"}),
        encode({"request": "hello", "protocol": 1}),
        encode({"request": "stop"}),
        [struct.pack(">II", limits.MAX_HELLO_BYTES + 1, 0)],
        [struct.pack(">II", 1, 1)],
    ],
)
def test_without_the_token_nothing_is_done_or_told(pid, opening):
    with dial() as channel:
        channel.send(opening)
        reply = channel.receive()
        assert reply.keys() == {"reply", "message"}
        assert "token" in reply["message"]
        assert is_closed(channel)


def test_connections_without_the_token_cannot_keep_the_user_out(pid, engine):
    with contextlib.ExitStack() as stack:
        silent = [stack.enter_context(dial()) for _ in range(limits.MAX_CONNECTIONS + 5)]
        assert is_serving(engine)
        assert is_closed(silent[0])


def test_connections_are_limited(pid):
    with contextlib.ExitStack() as stack:
        first = stack.enter_context(greeted())
        wait_until(lambda: ask(first, request="status")["connections"] == 1)
        others = [stack.enter_context(greeted()) for _ in range(limits.MAX_CONNECTIONS - 1)]
        with Engine() as engine:
            with pytest.raises(ColourTransferError, match="connections, its limit"):
                engine.status()
            others[0].close()
            wait_until(lambda: ask(first, request="status")["connections"] < limits.MAX_CONNECTIONS)
            assert is_serving(engine)


def test_a_client_of_another_protocol_may_only_ask_for_status_and_stop(pid):
    with greeted(protocol=2) as channel:
        assert ask(channel, request="status")["protocol"] == 1
        assert "only protocol 1" in ask(channel, **RECOLOUR)["message"]


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ({"request": "paint"}, "no request 'paint'"),
        ({}, "no request None"),
        ({**RECOLOUR, "path": "out.png"}, "no field 'path'"),
        ({**RECOLOUR, "pixels": {**PICTURE, "width": True}}, "a whole number as its width"),
        ({**RECOLOUR, "pixels": {**PICTURE, "width": 3}}, "take 9 bytes, but 6"),
        ({**RECOLOUR, "pixels": {**PICTURE, "width": -2, "height": -1}}, "from 1 to"),
        ({**RECOLOUR, "pixels": {**PICTURE, "width": 90_000, "height": 90_000}}, "in strips"),
        ({**RECOLOUR, "pixels": {**PICTURE, "profile": Attachment(bytes(5 << 20))}}, "colour profile"),
        ({**RECOLOUR, "pixels": MASK["pixels"]}, "cannot hold colour"),
        ({**RECOLOUR, "strength": float("nan")}, "strength must be"),
        ({**RECOLOUR, "masks": [MASK]}, "0 palettes and 1 masks"),
        ({**RECOLOUR, "looks": [{}] * (MAX_PALETTES + 2)}, "at most 17 looks"),
        ({**FIT, "palettes": [{}] * (MAX_PALETTES + 1)}, "at most 16 palettes"),
        ({**FIT, "palettes": [{"colours": [0] * (limits.MAX_LIST_ITEMS + 1)}]}, "within the limits"),
        ({**FIT, "pins": [["#000", "#111"]] * (MAX_PINS + 1)}, "at most 32"),
        ({**FIT, "options": {"clusters": 10**9}}, "clusters must be"),
        ({"request": "thumbnail", "palette": {}, "size": 10**6}, "size must be"),
    ],
)
def test_a_bad_request_gets_its_cause_and_the_connection_goes_on(pid, message, words):
    with greeted() as channel:
        assert words in ask(channel, **message)["message"]
        assert ask(channel, **RECOLOUR)["pixels"]["data"] == PICTURE["data"]


def test_an_oversized_frame_is_answered_from_its_head(pid):
    with greeted() as channel:
        channel.send([struct.pack(">III", 1, 1, limits.MAX_ATTACHED_BYTES + 1)])
        assert "at most" in channel.receive()["message"]
        assert is_closed(channel)


def places(value):
    """Each (container, key) in a message."""
    for key in range(min(len(value), 3)) if isinstance(value, list) else value:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def test_any_request_gives_a_result_or_our_own_error_and_writes_no_file(pid, engine, module_engine_home):
    look = engine.fit(DOT, [PaletteSource(colours=["#f80", "#024"])])[0]
    palettes = [{"pixels": PICTURE, "region": MASK, "name": "a"}, {"file": b"#f80 #024"}, {"look": look}]
    layer = {"pixels": {**PICTURE, "channels": "RGBA", "data": b"abcdwxyz"}, "mask": MASK, "opacity": 0.5}
    sound = [
        {**RECOLOUR, "looks": [look] * 2, "masks": [MASK, 0.5], "strength": 1, "display": True},
        {**FIT, "palettes": palettes, "target_region": MASK, "cover_masks": [MASK, None]},
        {**FIT, "options": {"smoothness": 1}, "pins": [["#000", [0, 0, 0.1]]]},
        {"request": "coverage", "mask": MASK, "depth": "f16"},
        {"request": "export", "look": look, "kind": "cube", "lut_size": 2, "strength": 1, "profile": None},
        *({"request": "thumbnail", "palette": palette, "size": 4} for palette in palettes),
        *({"request": "miniature", "palette": palette} for palette in [*palettes, {"shipped": "noir"}]),
        {
            "request": "composite",
            "width": 3,
            "height": 1,
            "layers": [{**layer, "at": [1, 0]}, {"layers": [layer]}],
        },
    ]
    odd = [None, True, -1, 0, 2, 2**63, 0.5, float("inf"), float("nan"), "", "Y", "f32", "../x", b"", b"abc"]
    odd += [Attachment(b"abcdef"), [], [[]], [None, None], {}, {b"k": 1}, PICTURE, MASK, msgpack.Timestamp(1)]
    files = set(module_engine_home.rglob("*"))
    generator = random.Random(7)
    with greeted() as channel:
        assert [ask(channel, **message)["reply"] for message in sound] == ["ok"] * len(sound)
        for _ in range(800):
            message = copy.deepcopy(generator.choice(sound))
            container, key = generator.choice(list(places(message)))
            container[key] = generator.choice(odd)
            reply = ask(channel, **message)
            assert "unexpected" not in reply.get("message", ""), log_file().read_text()
    assert set(module_engine_home.rglob("*")) == files


def test_clients_that_vanish_or_stall_hold_nobody_up(pid, engine):
    head, pixels = encode({**RECOLOUR, "pixels": LARGE})
    for parts in ([head[:3]], [head, pixels[:999]], [head, pixels]):
        with greeted() as channel:
            channel.send(parts)
            assert is_serving(engine)
    wait_until(lambda: engine.status()["connections"] == 1)


def test_stalled_clients_are_dropped_but_a_resting_one_is_not(engine_home):
    hurry = "from colour_transfer.common import limits; from colour_transfer.server import conversation\n"
    hurry += "limits.SILENCE_SECONDS = conversation.HELLO_SECONDS = 1"
    head, pixels = encode({**RECOLOUR, "pixels": LARGE})
    with altered_engine(hurry), greeted() as resting, greeted() as sending, greeted() as deaf, dial() as mute:
        sending.send([head, pixels[:999]])
        deaf.send([head, pixels])
        wait_until(lambda: ask(resting, request="status")["connections"] == 1)
        assert is_closed(sending)
        assert is_closed(mute)
        with pytest.raises(ConnectionError):
            next_reply(deaf)


def test_the_log_is_cut_back_to_its_newest_lines(pid):
    with log_file().open("ab") as log:
        log.write(b"an old line \xff\n" * (MAX_LOG_BYTES // 10) + b"the newest line\n")
    wait_until(lambda: log_file().stat().st_size < MAX_LOG_BYTES)
    assert log_file().read_bytes().endswith(b"\xff\nthe newest line\n")


def test_a_cache_forgets_the_least_recently_used():
    cache = Cache(2)
    cache.put(b"a", 1)
    cache.put(b"b", 2)
    cache.get(b"a")
    cache.put(b"c", 3)
    assert [cache.get(key) for key in (b"a", b"b", b"c")] == [1, None, 3]
