"""Apply and the preview at 24 megapixels in real Krita, beside Krita's own read and write of those pixels."""

import importlib
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from skimage import data

from colour_transfer.server.control import stop_engine

from .timing import Row

SIZE = (6000, 4000)
ROUNDS = 5
MOVES = 21
_SRGB = "sRGB-elle-V2-srgbtrc.icc"


def measure(folder: Path) -> Iterator[Row]:
    """`folder` is scratch space."""
    launch = importlib.import_module("tests.krita.launch")
    with launch.running_krita(folder / "krita") as krita:
        for bits in (8, 16):
            _set_scene(krita, bits)
            if bits == 16:
                yield _first_preview(krita)
                yield from _preview(krita)
                yield _apply(krita, bits, masked=False)
            krita.add_mask("photo", "ramp", np.asarray(Image.linear_gradient("L").resize(SIZE)))
            krita.choose("Mask", "ramp (on photo)")
            krita.click("Add a palette")
            yield _apply(krita, bits, masked=True)
            krita.close_all()


def _set_scene(krita: Any, bits: int) -> None:
    pictures = {"warm": data.coffee(), "cool": data.rocket(), "photo": data.astronaut()}
    layers = {name: Image.fromarray(picture).convert("RGBA") for name, picture in pictures.items()}
    layers["photo"] = layers["photo"].resize(SIZE, Image.Resampling.BICUBIC)
    scale = np.uint8(1) if bits == 8 else np.uint16(257)
    krita.new({name: np.asarray(layer) * scale for name, layer in layers.items()}, profile=_SRGB)


def _first_preview(krita: Any) -> Row:
    """The median, from opening the docker."""
    stopwatch, seconds = krita.module("driver.stopwatch"), []
    krita.hands.view("In the picture")
    for _ in range(ROUNDS):
        krita.settle()
        stopwatch.close_docker()
        stop_engine()
        stopwatch.open_docker()
        time.sleep(3)
        krita.settle()
        seconds.append(stopwatch.preview_seconds())
    return Row("Krita's menu to the first preview, with no engine running", statistics.median(seconds))


def _preview(krita: Any) -> Iterator[Row]:
    """Medians in the large window at 100 %, from the input until the layer's real pixels have been drawn."""
    stopwatch = krita.module("driver.stopwatch")
    krita.click("Enlarge")
    krita.click("100 %")
    for work, move in (("a pan of 128 pixels", stopwatch.pan), ("the Strength slider", stopwatch.slide)):
        seconds = []
        for _ in range(MOVES):
            move()
            time.sleep(0.3)  # asking whether it has ended would slow it down
            krita.settle()
            seconds.append(stopwatch.preview_seconds())
        yield Row(f"Preview in Krita, 24 MP at 16 bits, {work}", statistics.median(seconds))
    krita.click("Fit")
    krita.hands.panel().large.close()
    krita.settle()


def _apply(krita: Any, bits: int, masked: bool) -> Row:
    """The best of several rounds. Both sides read the layer and any mask, write a new layer, add it and wait
    until Krita has composited it."""
    stopwatch = krita.module("driver.stopwatch")
    own, ours = [], []
    for _ in range(ROUNDS):
        own.append(stopwatch.read_and_write("photo", "ramp" if masked else None))
        krita.documents.node("copy").remove()
        krita.settle(after_edit=True)
        stopwatch.start_apply()
        time.sleep(1)
        krita.settle()
        ours.append(stopwatch.apply_seconds())
        krita.remove_result(krita.documents.names()[0])
    work = f"Apply in Krita, 24 MP at {bits} bits" + ", two palettes and a mask" * masked
    return Row(work, min(ours), "Krita's read and write", min(own))
