"""Apply at 24 megapixels in real Krita, beside Krita's own read and write of those pixels."""

import importlib
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from skimage import data

from .timing import Row

SIZE = (6000, 4000)
ROUNDS = 5


def measure(folder: Path) -> Iterator[Row]:
    """The best of several rounds. `folder` is scratch space.

    Both sides read the layer and its mask, write a new layer, add it and wait until Krita has composited it.
    """
    launch = importlib.import_module("tests.krita.launch")
    with launch.running_krita(folder / "krita") as krita:
        pictures = {"warm": data.coffee(), "cool": data.rocket(), "photo": data.astronaut()}
        layers = {name: Image.fromarray(picture).convert("RGBA") for name, picture in pictures.items()}
        layers["photo"] = layers["photo"].resize(SIZE, Image.Resampling.BICUBIC)
        krita.new({name: np.asarray(layer) for name, layer in layers.items()})
        krita.add_mask("photo", "ramp", np.asarray(Image.linear_gradient("L").resize(SIZE)))
        krita.choose("Mask", "ramp (on photo)")
        krita.click("Add a palette")
        stopwatch = krita.module("driver.stopwatch")
        own, ours = [], []
        for _ in range(ROUNDS):
            own.append(stopwatch.read_and_write("photo", "ramp"))
            krita.documents.node("copy").remove()
            krita.settle(after_edit=True)
            stopwatch.start_apply()
            time.sleep(1)  # asking whether it has ended would slow it down
            krita.settle()
            ours.append(stopwatch.apply_seconds())
            krita.documents.node(krita.documents.names()[0]).remove()
            krita.settle(after_edit=True)
    yield Row("Apply in Krita, 24 MP, two palettes and a mask", min(ours), "Krita's read and write", min(own))
