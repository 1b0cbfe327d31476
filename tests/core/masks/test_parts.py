import numpy as np
import pytest
from skimage import data
from skimage.color import rgb2lab

import colour_transfer as ct
from colour_transfer.core.colour.convert import convert
from colour_transfer.core.masks.stacking import stack_weights
from tests.core.masks.scenes import DAY, DUSK, SKY, landscape, skyline

# The palette's sky is its darker part, so no one smooth look can match both parts.
NIGHT = landscape(skyline(2), (10, 15, 50), (30, 35, 80), (170, 120, 50), 1)


def miss(result, palette):
    """In CIELAB, for the sky and for the ground."""
    ours, theirs = rgb2lab(result), rgb2lab(palette)
    pairs = (SKY, skyline(2)), (~SKY, ~skyline(2))
    return np.array([np.linalg.norm(ours[a].mean(axis=0) - theirs[b].mean(axis=0)) for a, b in pairs])


@pytest.mark.parametrize("space", ["rgb", "lab"])
def test_sky_takes_the_sky_and_ground_the_ground(space):
    by_parts = ct.blend(DAY, *ct.fit_parts(DAY, NIGHT, mood=1, space=space))
    assert miss(by_parts, NIGHT).max() < 8
    assert miss(ct.fit(DAY, NIGHT, mood=1, space=space).apply(DAY), NIGHT).max() > 20


def test_the_sky_does_not_glow_round_the_skyline():
    result = rgb2lab(ct.blend(DAY, *ct.fit_parts(DAY, NIGHT, mood=1)))
    for row in range(60, 80, 5):
        assert np.ptp(result[row, SKY[row + 1], 0]) < 4


def test_the_masks_depend_on_no_option_depth_or_profile():
    looks, masks = ct.fit_parts(DAY, DUSK, mood=1)
    assert len(masks) == len(looks) - 1 > 0
    assert np.array_equal(masks, ct.fit_parts(DAY, DUSK, match="parts", mood=0.4, keep_lightness=1)[1])
    deep = ct.fit_parts(convert(DAY, None, "prophoto"), DUSK, profile="prophoto", mood=1)[1]
    assert np.abs(stack_weights(deep, len(looks)) - stack_weights(masks, len(looks))).max() < 0.05


def test_pins_hold_in_every_part():
    looks, _ = ct.fit_parts(DAY, NIGHT, mood=1, pins=[("#c03020", "#2050c0")])
    for look in looks:
        assert np.abs(look.apply(np.uint8([[(0xC0, 0x30, 0x20)]])) - (0x20, 0x50, 0xC0)).max() <= 3


@pytest.mark.parametrize(
    ("target", "palette"),
    [
        (DAY, ["#102030", "#f0c080"]),
        (DAY, np.full((40, 40, 3), 90, np.uint8)),
        (DAY, np.random.default_rng(0).integers(0, 256, (90, 120, 3), np.uint8)),
        (data.grass()[:200, :200, None].repeat(3, axis=2), DUSK),
        (DAY[:1], DUSK),
    ],
    ids=["swatches", "a flat palette", "noise", "one texture", "one row"],
)
def test_with_nothing_to_match_there_is_one_ordinary_look(target, palette):
    with pytest.warns(UserWarning, match="one look covers the whole") as caught:
        assert ct.fit_parts(target, palette, mood=1) == ([ct.fit(target, palette, mood=1)], [])
    assert caught[0].filename == __file__


def test_a_cut_out_has_the_parts_of_what_is_visible():
    def framed(colour):
        frame = np.full((260, 400, 4), (*colour, 0), np.uint8)
        frame[90:250, 20:260] = np.dstack([DAY, np.full_like(DAY[..., 0], 255)])
        return ct.blend(frame, *ct.fit_parts(frame, NIGHT, mood=1))[90:250, 20:260, :3]

    result = framed((255, 0, 255))
    assert miss(result, NIGHT).max() < 8
    assert np.array_equal(result, framed((0, 0, 0)))


def test_mistakes_are_named():
    with pytest.raises(ct.ColourTransferError, match="use fit_parts"):
        ct.fit(DAY, DUSK, match="parts")
    with pytest.raises(ct.ColourTransferError, match="needs a target"):
        ct.fit_parts(None, DUSK)
    with pytest.raises(ct.ColourTransferError, match="wholly transparent"):
        ct.fit_parts(np.zeros((40, 40, 4), np.uint8), DUSK)
