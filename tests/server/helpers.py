"""What the engine's tests share: pictures, bare sockets and waiting."""

import contextlib
import functools
import socket
import subprocess
import sys

import numpy as np
from skimage import data

from colour_transfer.client.address import Address
from colour_transfer.client.folders import engine_folder, log_file
from colour_transfer.client.pixels import Pixels
from colour_transfer.client.wire import PROTOCOL, Channel, encode
from tests.waiting import wait_until

DEPTHS = {"uint8": "u8", "uint16": "u16", "float16": "f16", "float32": "f32"}
DOT = Pixels(1, 1, "u8", "RGB", b"abc")
PATIENCE = 60


@functools.cache
def photo(name):
    return np.ascontiguousarray(getattr(data, name)()[:300:3, :420:3])


def ramp(picture):
    height, width = picture.shape[:2]
    return np.tile(np.linspace(0, 255, width).astype(np.uint8), (height, 1))


def as_pixels(array, channels=None, profile=None):
    channels = channels or ("Y" if array.ndim == 2 else "RGBA"[: array.shape[2]])
    return Pixels(
        array.shape[1], array.shape[0], DEPTHS[array.dtype.name], channels, array.tobytes(), profile
    )


def is_serving(engine):
    return engine.recolour(DOT, []) == DOT.data


def address():
    return Address.read(engine_folder())


def dial():
    """A connection to this test's engine that has not said hello."""
    return contextlib.closing(Channel(address().dial(engine_folder(), PATIENCE), PATIENCE))


@contextlib.contextmanager
def greeted(protocol=PROTOCOL):
    with dial() as channel:
        assert ask(channel, request="hello", protocol=protocol, token=address().token)["reply"] == "ok"
        yield channel


def ask(channel, **message):
    channel.send(encode(message))
    return next_reply(channel)


def next_reply(channel):
    while (reply := channel.receive())["reply"] == "working":
        pass
    return reply


def is_closed(channel):
    try:
        return channel.socket.recv(1, socket.MSG_PEEK) == b""
    except ConnectionError:
        return True


def engines_started():
    return log_file().read_text(errors="replace").count(" started, pid ")


@contextlib.contextmanager
def child(*arguments, **options):
    """A Python process that is gone when the block ends."""
    with subprocess.Popen([sys.executable, *arguments], **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def altered_engine(statements="pass", *flags):
    """The real engine, after Python statements that shorten a time-out or make it another version."""
    with child(
        "-c", f"{statements}\nfrom colour_transfer.server.__main__ import main\nmain()", *flags
    ) as process:
        wait_until(lambda: address() and address().pid == process.pid)
        yield process
