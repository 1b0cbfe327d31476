import numpy as np
import pytest

import colour_transfer as ct
from colour_transfer.core.colour.convert import convert
from colour_transfer.core.fit.sampling import Sample
from colour_transfer.core.masks.field import Field, Window
from colour_transfer.core.recipe import snap_field
from tests.core.masks.scenes import DAY, SKY, hasty, landscape, skyline

ROUGH = hasty(SKY)
DOWN, ACROSS = np.indices(SKY.shape, np.float32) / SKY.shape[1]


def error(mask, truth):
    return np.abs(mask - truth).mean()


@pytest.mark.parametrize(("low", "high"), [(0, 1), (1, 0), (0, 0.5), (0.3, 0.8)])
def test_a_hasty_outline_goes_to_the_skyline_and_keeps_its_levels(low, high):
    rough, truth = low + (high - low) * ROUGH, np.where(SKY, high, low)
    mask = ct.snap(DAY, rough)
    assert (mask.dtype, mask.shape) == (np.float32, SKY.shape)
    assert error(mask, truth) < error(rough, truth) / 10
    assert np.array_equal(mask[[0, -1]], rough[[0, -1]])


def test_twigs_finer_than_the_thinning_are_followed():
    sky = skyline(1, 1500, 2400)
    rough, twigs = hasty(sky), np.zeros_like(sky)
    for column in range(7, 2400, 37):
        foot = sky[:, column].sum()
        twigs[foot - 70 : foot, column] = True
    mask = ct.snap(landscape(sky & ~twigs, (90, 140, 220), (170, 200, 235), (60, 70, 40)), rough)
    assert mask[twigs].mean() < 0.15
    assert mask[np.roll(twigs, 2, axis=1) & sky].mean() > 0.95


@pytest.mark.parametrize(
    "gradient",
    [ACROSS, np.clip((DOWN - 0.2) / 0.2, 0, 1), np.clip(1 - 3 * np.hypot(DOWN - 0.3, ACROSS - 0.5), 0, 1)],
    ids=["across", "short, over the skyline", "radial"],
)
def test_a_gradient_stays_a_gradient(gradient):
    stored = np.rint(255 * gradient).astype(np.uint8)
    assert np.abs(ct.snap(DAY, stored) - stored / 255).max() < 0.01


def test_a_gradient_inside_a_rough_selection_keeps_its_slope():
    fade = 0.3 + 0.7 * ACROSS
    assert error(ct.snap(DAY, ROUGH * fade), SKY * fade) < error(ROUGH * fade, SKY * fade) / 3


def test_a_dab_goes_to_a_small_thing_and_stays_where_there_is_none():
    def disc(across, radius):
        return np.hypot(DOWN - 0.11, ACROSS - across) < radius

    picture = np.where(disc(0.3, 0.025)[..., None], np.uint8((250, 60, 40)), DAY)
    mask = ct.snap(picture, disc(0.31, 0.03) | disc(0.7, 0.025))
    assert mask[disc(0.3, 0.023)].mean() > 0.9
    assert mask[disc(0.31, 0.03) & ~disc(0.3, 0.028)].mean() < 0.15
    assert mask[disc(0.7, 0.02)].mean() > 0.9


def test_strips_and_previews_are_cut_from_the_same_mask():
    field = Field.from_bytes(snap_field(Sample(DAY), ROUGH).to_bytes())
    whole = ct.snap(DAY, ROUGH)
    for left, top, step in [(0, 71, 1), (13, 5, 4), (239, 159, 1)]:
        cut = np.s_[top::step, left::step]
        window = Window(left, top, step, *SKY.shape[::-1])
        assert np.array_equal(field.mask(DAY[cut], rough=ROUGH[cut], window=window), whole[cut])


@pytest.mark.parametrize("profile", ["linear-srgb", "prophoto"])
def test_depth_and_profile_make_no_difference(profile):
    deep = np.rint(65535 * convert(DAY, None, profile).clip(0, 1)).astype(np.uint16)
    assert np.abs(ct.snap(deep, ROUGH, profile=profile) - ct.snap(DAY, ROUGH)).max() < 0.03


def test_what_is_transparent_or_not_a_number_has_no_say():
    picture = np.dstack([DAY / 255, ACROSS < 0.7])
    picture[ACROSS >= 0.7, :3] = np.inf
    picture[75, 20:25, :3] = np.nan
    mask = ct.snap(picture, ROUGH)
    assert np.isfinite(mask).all()
    assert error(mask[:, :160], SKY[:, :160]) < error(ROUGH, SKY) / 8


@pytest.mark.parametrize("size", [(1, 1), (1, 50), (3, 2), (2000, 2)])
def test_tiny_and_thin_pictures(size):
    rough = np.arange(size[0] * size[1]).reshape(size) >= size[0] * size[1] // 2
    picture = np.where(rough[..., None], np.uint8((200, 180, 90)), np.uint8(20))
    assert error(ct.snap(picture, rough), rough) < 0.1


def test_an_even_mask_stays_even_and_a_wrong_size_is_refused():
    assert np.array_equal(ct.snap(DAY, 0.25), np.full(SKY.shape, 0.25))
    with pytest.raises(ct.ColourTransferError, match="mask is 240 x 10, but the picture is 240 x 160"):
        ct.snap(DAY, ROUGH[:10])
