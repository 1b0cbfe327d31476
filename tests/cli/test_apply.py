"""The command gives exactly what the API gives."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

import colour_transfer as ct
from colour_transfer.common.options import APPLY_OPTIONS, FIT_OPTIONS
from tests.files.samples import PROFILES, load, photo, psnr, ramp, save

CAT, COFFEE, ROCKET, MASK = photo("chelsea"), photo("coffee"), photo("rocket"), ramp()
LEFT = np.where(MASK < 128, 255, 0).astype(np.uint8)
PINS = [("#a07050", "#5070a0"), ("#302010", "#302010")]


def stacked(masks, palettes=(COFFEE, ROCKET), **options):
    return ct.blend(CAT, [ct.fit(CAT, palette) for palette in palettes], masks, **options)


def fitted(palette=ROCKET, **options):
    return ct.fit(CAT, palette, **options).apply(CAT)


def mixed(weights):
    return ct.interpolate([ct.fit(CAT, COFFEE), ct.fit(CAT, ROCKET)], weights)


TWO = "--palette coffee.png --palette rocket.png"
SAME_AS_THE_API = {
    "--palette rocket.png": fitted,
    "--palette rocket.png --strength 0": lambda: CAT,
    "--palette rocket.png --strength 0.4 --regrain": lambda: stacked(
        [], [ROCKET], strength=0.4, regrain=True
    ),
    "--palette rocket.png --mask mask.png": lambda: stacked([MASK], [ROCKET]),
    "--palette coffee.png --mask mask.png --palette rocket.png": lambda: stacked([MASK]),
    f"{TWO} --mask mask.png --mask left.png --invert-mask": lambda: stacked([MASK, 255 - LEFT]),
    f"{TWO} --mask mask.png --invert-mask --mask left.png": lambda: stacked([255 - MASK, LEFT]),
    f"{TWO} --weights 0.25,0.5": lambda: mixed([0.25, 0.5]).apply(CAT),
    f"{TWO} --weights 0.5,0.5 --mask mask.png": lambda: ct.blend(CAT, [mixed([0.5, 0.5])], [MASK]),
    f"{TWO} --mask left.png --cover": lambda: ct.blend(
        CAT, [ct.fit(CAT, COFFEE, target_region=LEFT), ct.fit(CAT, ROCKET, target_region=255 - LEFT)], [LEFT]
    ),
    f"{TWO} --palette-region left.png --mask mask.png": lambda: ct.blend(
        CAT, [ct.fit(CAT, COFFEE), ct.fit(CAT, ROCKET, palette_region=LEFT)], [MASK]
    ),
    "--palette rocket.png --target-region 0,0,48,64": lambda: fitted(target_region=LEFT),
    "--palette '#123456, #e8a070'": lambda: fitted(["#123456", "#e8a070"]),
    "--palette swatches.gpl": lambda: fitted(["#123456", "#e8a070"]),
    "--palette look.json": lambda: ct.Look.load("look.json").apply(CAT),
    "--palette look.json --keep-lightness 1": lambda: fitted(ct.Look.load("look.json"), keep_lightness=1),
    "--pin a07050=5070a0 --keep-colour '#302010'": lambda: fitted(None, pins=PINS),
    "--palette rocket.png --pins pins.txt": lambda: fitted(pins=PINS),
    "--palette coffee.png --match aligned": lambda: fitted(COFFEE, match="aligned"),
    "--palette rocket.png --preset paper --space lab --basis gaussian --clusters 12": lambda: fitted(
        preset="paper", space="lab", basis="gaussian", clusters=12
    ),
    "--palette rocket.png --profile adobe.icc --palette-profile display-p3": lambda: ct.fit(
        CAT, ROCKET, profile=PROFILES["adobe-rgb"], palette_profile="display-p3"
    ).apply(CAT, profile=PROFILES["adobe-rgb"]),
}


@pytest.mark.parametrize("flags", SAME_AS_THE_API)
def test_flags(cli, flags):
    save("left.png", LEFT)
    Path("swatches.gpl").write_text("GIMP Palette\n18 52 86\n232 160 112\n")
    Path("pins.txt").write_text("#a07050 -> #5070a0\nkeep #302010\n")
    Path("adobe.icc").write_bytes(PROFILES["adobe-rgb"])
    assert cli(f"apply cat.png {flags} -o out.png") == ""
    # A named profile passes through ICC's fixed-point numbers.
    np.testing.assert_allclose(
        load("out.png").astype(int), SAME_AS_THE_API[flags](), atol="-profile" in flags
    )


def test_every_option_is_a_flag():
    from colour_transfer.cli.commands.apply import apply

    assert {option.name for option in FIT_OPTIONS + APPLY_OPTIONS} <= {flag.name for flag in apply.params}


def test_a_palette_that_covers_nothing_is_no_error(cli):
    save("white.png", np.full_like(MASK, 255))
    cli(f"apply cat.png {TWO} --mask white.png --cover -o out.png")
    assert psnr(load("out.png"), fitted(COFFEE)) > 50


def test_a_saved_look_repeats_the_direct_result(cli):
    cli(f"fit cat.png {TWO} --weights 0.25,0.5 --strength 0.5 -o mixed.json")
    cli("apply cat.png --palette mixed.json -o out.png")
    assert psnr(load("out.png"), mixed([0.25, 0.5]).apply(CAT, 0.5)) > 60
    assert ct.Look.load("mixed.json").name == "coffee + rocket"


def through_cube(path, pixels):
    lines = Path(path).read_text().splitlines()
    table = ImageFilter.Color3DLUT(int(lines[1].split()[1]), np.loadtxt(lines[2:], np.float32))
    return np.asarray(Image.fromarray(pixels).filter(table))


def test_a_mask_blend_is_exported_as_one_lut_for_each_palette(cli):
    assert "cannot be one LUT" in cli(f"fit cat.png {TWO} --mask mask.png -o out.cube")
    assert psnr(through_cube("out-1.cube", CAT), fitted(COFFEE)) > 45
    assert psnr(through_cube("out-2.cube", CAT), fitted(ROCKET)) > 45


def test_a_lut_is_for_the_profile_of_its_target(cli):
    save("wide.png", CAT, icc_profile=PROFILES["prophoto"])
    assert "not sRGB" in cli("fit wide.png --palette look.json -o out.cube")
    assert psnr(through_cube("out.cube", CAT), ct.Look.load("look.json").apply(CAT, profile="prophoto")) > 45


def test_a_saved_look_is_exported_with_no_target(cli):
    cli("fit --palette look.json --lut-size 17 -o out.cube")
    assert len(Path("out.cube").read_text().splitlines()) == 2 + 17**3
