"""Apply at 24 megapixels in real GIMP, beside GIMP's own read and write of those pixels."""

import importlib
import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from skimage import data

from .timing import Row

SIZE = (6000, 4000)
ROUNDS = 5


def measure(folder: Path) -> Iterator[Row]:
    """The best of several rounds. `folder` is scratch space."""
    scene = importlib.import_module("tests.gimp.scene")
    folder = folder / "gimp"
    with scene.running_gimp(folder) as gimp:
        shutil.copy(Path(__file__).with_name("gimp_timing.py"), folder)
        image = gimp.image(*SIZE)
        palettes = [gimp.layer(image, "warm", data.coffee()), gimp.layer(image, "cool", data.rocket())]
        photo = Image.fromarray(data.astronaut()).convert("RGBA").resize(SIZE, Image.Resampling.BICUBIC)
        layer = gimp.layer(image, "photo", np.asarray(photo))
        gimp.mask(layer, np.asarray(Image.linear_gradient("L").resize(SIZE)))
        seconds = dict(gimp.module("gimp_timing").measure(layer, palettes, ROUNDS))
    own = "GIMP's read and write"
    yield Row("Apply in GIMP, 24 MP", seconds["apply"], own, seconds["read_write"])
    masked = seconds["read_write"] + seconds["read_mask"]
    yield Row(
        "Apply in GIMP, two palettes and a mask",
        seconds["apply_two_palettes"],
        f"{own}, mask included",
        masked,
    )
    yield Row(
        "GIMP's procedure from a script, with start and sampling",
        seconds["whole_procedure"],
        own,
        seconds["read_write"],
    )
    yield Row("preview in GIMP after a change of strength, 24 MP", seconds["preview"])
