import io

import numpy as np
import pytest
from PIL import Image

import colour_transfer as ct
from benchmarks.scores import look_scores
from colour_transfer.common.geometry import REGRAIN_ALIGNMENT, REGRAIN_MARGIN
from colour_transfer.core.recolour.blend import blend
from tests.core.reference import delta_e, look, photo, stored, unit


def test_regrain_calms_a_jpeg_sky_and_keeps_the_new_colours():
    stream = io.BytesIO()
    Image.fromarray(photo("rocket")).save(stream, "JPEG", quality=50)
    sky, palette = np.asarray(Image.open(stream)), photo("astronaut")
    fitted = ct.fit(sky, palette)
    plain, calmed = fitted.apply(sky), fitted.apply(sky, regrain=True)
    assert look_scores(sky, palette, calmed)["noise"] < 0.8 * look_scores(sky, palette, plain)["noise"]
    assert delta_e(calmed, plain).mean() < 0.15 * delta_e(sky, plain).mean()


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_a_strip_with_its_margins_matches_the_whole_picture(dtype):
    tall = stored(unit(np.tile(photo("rocket")[:, :101], (4, 1, 1))), dtype)
    top = 57 * REGRAIN_ALIGNMENT
    strip = look().apply(tall[top - REGRAIN_MARGIN : top + 120 + REGRAIN_MARGIN], regrain=True)
    whole = look().apply(tall, regrain=True)
    assert np.array_equal(strip[REGRAIN_MARGIN:-REGRAIN_MARGIN], whole[top : top + 120])


def test_masked_pixels_and_alpha_stay_as_they_are():
    pixels = np.dstack([photo("astronaut"), photo("astronaut")[..., 1]])
    mask = np.tri(256, dtype=bool)
    result = ct.blend(pixels, [look()], [mask], regrain=True)
    assert np.array_equal(result[~mask], pixels[~mask])
    assert np.array_equal(result[..., 3], pixels[..., 3])


def test_one_pixel_can_be_regrained():
    pixel = photo("astronaut")[:1, :1]
    assert np.array_equal(look().apply(pixel, regrain=True), look().apply(pixel))


def test_regraining_in_place_gives_the_same_pixels():
    tall = np.tile(photo("rocket")[:, :101], (8, 1, 1))
    expected = look().apply(tall, regrain=True)
    blend(tall, [look()], regrain=True, out=tall)
    assert np.array_equal(tall, expected)
