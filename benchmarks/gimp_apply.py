"""Apply and the preview at 24 megapixels in real GIMP, beside GIMP's own read and write of those pixels."""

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
_OWN = "GIMP's read and write"


def measure(folder: Path) -> Iterator[Row]:
    """Apply is the best of several rounds, and the preview the median. `folder` is scratch space."""
    scene, machine = map(importlib.import_module, ("tests.gimp.scene", "tests.editors.machine"))
    folder = folder / "gimp"
    photo = Image.fromarray(data.astronaut()).convert("RGBA").resize(SIZE, Image.Resampling.BICUBIC)
    with machine.virtual_display() as display, scene.running_gimp(folder, display) as gimp:
        shutil.copy(Path(__file__).with_name("gimp_timing.py"), folder)
        inside, image = gimp.module("gimp_timing"), gimp.image(*SIZE)
        palettes = [gimp.layer(image, "warm", data.coffee()), gimp.layer(image, "cool", data.rocket())]
        layer = gimp.layer(image, "photo", np.asarray(photo))
        gimp.mask(layer, np.asarray(Image.linear_gradient("L").resize(SIZE)))
        seconds = dict(inside.applying(layer, palettes, ROUNDS, False))
        layer.remove_mask(gimp.Gimp.MaskApplyMode.DISCARD)
        image.undo_disable()
        image.convert_precision(gimp.Gimp.Precision.U16_NON_LINEAR)
        deep = dict(inside.applying(layer, palettes, ROUNDS, True))
        preview = dict(inside.previewing(layer, 3 * ROUNDS))
    masked = seconds["read_write"] + seconds["read_mask"]
    yield Row("Apply in GIMP, 24 MP", seconds["apply"], _OWN, seconds["read_write"])
    yield Row("Apply in GIMP, 24 MP at 16 bits", deep["apply"], _OWN, deep["read_write"])
    yield Row("Apply in GIMP, two palettes and a mask", seconds["two"], f"{_OWN}, mask included", masked)
    yield Row(
        "GIMP's procedure from a script, with start and sampling",
        seconds["script"],
        _OWN,
        seconds["read_write"],
    )
    yield Row(
        "GIMP's dialog after a move of Strength, 24 MP at 16 bits", preview["slider"], note="until drawn"
    )
    yield Row("the same at 100 %", preview["close slider"], note="until drawn")
    yield Row("GIMP's dialog after a pan of 130 pixels at 100 %", preview["pan"], note="until drawn")
    yield Row("the same, until its new pixels are sharp", preview["sharp"])
