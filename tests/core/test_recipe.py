"""The API, the command and the engine fit each palette to the same part of the target."""

from pathlib import Path

import numpy as np
import pytest

import colour_transfer as ct
from colour_transfer.cli.main import run
from colour_transfer.client.pixels import PaletteSource
from tests.files.samples import photo, ramp, save
from tests.server.helpers import as_pixels

LEFT = np.where(ramp() < 128, 255, 0).astype(np.uint8)
TOP = np.zeros_like(LEFT)
TOP[:32] = 255
CAT, COFFEE = photo("chelsea"), photo("coffee")


@pytest.mark.parametrize(
    ("target", "mask", "part"),
    [
        (CAT, LEFT, LEFT & TOP),
        (CAT, 0 * LEFT, TOP),
        (CAT, ~TOP, TOP),
        (np.dstack([CAT, ~LEFT]), LEFT, TOP),
    ],
    ids=["a part", "nothing", "only what is outside the region", "only what is transparent"],
)
def test_a_palette_that_covers(target, mask, part, engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, pixels in {"target": target, "coffee": COFFEE, "mask": mask, "top": TOP}.items():
        save(f"{name}.png", pixels)
    wanted = ct.fit(target, COFFEE, target_region=part).named("coffee")
    flags = "--palette coffee.png --mask mask.png --cover --target-region top.png -o look.json"
    assert run(["fit", "target.png", *flags.split()]) == 0
    assert ct.Look.load(Path("look.json")) == wanted
    palette = PaletteSource(as_pixels(COFFEE), name="coffee")
    looks = engine.fit(
        as_pixels(target), [palette], target_region=as_pixels(TOP), cover_masks=[as_pixels(mask)]
    )
    assert looks == [wanted.to_dict()]
