"""Seeded properties of the wire format, with msgpack's C code and with the editors' pure Python."""

import contextlib
import socket
import struct

import msgpack
import msgpack.fallback
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from colour_transfer.client import wire
from colour_transfer.common import limits
from colour_transfer.common.errors import ColourTransferError

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
atoms = (
    st.none()
    | st.booleans()
    | st.integers(-(2**63), 2**64 - 1)
    | st.floats(allow_nan=False)
    | st.text(max_size=8)
    | st.binary(max_size=40)
)
values = st.recursive(
    atoms,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=4), inner),
    max_leaves=12,
)
messages = st.dictionaries(st.text(max_size=8), values, max_size=4)


@pytest.fixture(autouse=True, params=["compiled", "pure Python"])
def either_msgpack(request, monkeypatch):
    if request.param == "pure Python":
        monkeypatch.setattr(msgpack, "Packer", msgpack.fallback.Packer)
        monkeypatch.setattr(msgpack, "unpackb", msgpack.fallback.unpackb)


def attached(value):
    if isinstance(value, dict):
        return {key: attached(item) for key, item in value.items()}
    if isinstance(value, list):
        return [attached(item) for item in value]
    return wire.Attachment(value) if isinstance(value, bytes) else value


def frame(message):
    return b"".join(wire.encode(attached(message)))


def receive(stream, **options):
    sender, receiver = socket.socketpair()
    with sender, receiver:
        sender.sendall(stream)
        sender.shutdown(socket.SHUT_WR)
        return wire.Channel(receiver, 10).receive(**options)


@seeded
@given(messages, st.sampled_from([None, bytearray]))
def test_any_message_arrives_as_it_was_sent(message, allocate):
    assert receive(frame(message), allocate=allocate) == message


@seeded
@given(messages, st.data())
def test_a_frame_cut_short_is_a_lost_connection(message, data):
    whole = frame(message)
    with pytest.raises(ConnectionError):
        receive(whole[: data.draw(st.integers(0, len(whole) - 1))])


@seeded
@given(messages, st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_damaged_frame_gives_a_message_or_our_own_error(message, changes):
    damaged = bytearray(frame(message))
    for place, byte in changes:
        damaged[place % len(damaged)] = byte
    with contextlib.suppress(ColourTransferError, ConnectionError):
        assert isinstance(receive(damaged), dict)


@seeded
@given(
    st.sampled_from([b"", b"\x81\xa1k", b"\x81\xa1k\xc7\x0c\xff", b"\x81\xa1k\xd4"]), st.binary(max_size=30)
)
def test_any_bytes_give_a_message_or_our_own_error(opening, rest):
    with contextlib.suppress(ColourTransferError):
        assert isinstance(wire.decode(opening + rest, [b"attached"]), dict)


@pytest.mark.parametrize(
    "head",
    [
        struct.pack(">II", limits.MAX_MESSAGE_BYTES + 1, 0),
        struct.pack(">II", 1, limits.MAX_ATTACHMENTS + 1),
        struct.pack(">4I", 1, 2, limits.MAX_ATTACHED_BYTES, 1),
    ],
)
def test_an_oversized_frame_is_refused_from_its_head_before_allocating(head):
    with pytest.raises(wire.FrameError, match="at most"):
        receive(head, allocate=lambda size: pytest.fail("It allocated."))


@pytest.mark.parametrize("lists", [limits.MAX_NESTING, 100_000])
def test_nesting_is_limited(lists):
    assert wire.decode(b"\x81\xa1k" + b"\x91" * (limits.MAX_NESTING - 1) + b"\0", [])
    with pytest.raises(ColourTransferError, match="nested"):
        wire.decode(b"\x81\xa1k" + b"\x91" * lists + b"\0", [])


def test_an_attachment_cannot_be_used_twice():
    with pytest.raises(ColourTransferError, match="already used"):
        wire.decode(b"\x81\xa1k\x92" + b"\xd4\x01\x00" * 2, [b"attached"])


def test_attached_bytes_are_sent_from_the_caller_s_own_buffer():
    pixels = bytearray(100)
    assert wire.encode({"data": wire.Attachment(pixels)})[1].obj is pixels


@pytest.mark.parametrize("value", [object(), 2**70, "x" * limits.MAX_MESSAGE_BYTES], ids=type)
def test_what_cannot_be_sent_is_our_own_error(value):
    with pytest.raises(ColourTransferError):
        wire.encode({"value": value})
