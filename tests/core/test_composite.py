"""Against Pillow's arithmetic, and by hand."""

import numpy as np
import pytest
from PIL import Image, ImageChops

from colour_transfer.client.pixels import Layer
from colour_transfer.common.blend_modes import BLEND_MODES
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.core.composite import MODES
from tests.editors.photographs import difference, with_alpha
from tests.files.samples import photo, ramp
from tests.server.helpers import as_pixels

CAT, COFFEE = photo("chelsea"), photo("coffee")
PILLOWS = {
    "multiply": ImageChops.multiply,
    "screen": ImageChops.screen,
    "overlay": ImageChops.overlay,
    "hard-light": ImageChops.hard_light,
    "darken": ImageChops.darker,
    "lighten": ImageChops.lighter,
    "addition": ImageChops.add,
    "subtract": ImageChops.subtract,
    "difference": ImageChops.difference,
}


def layer(pixels, alpha=255, **details):
    return Layer(as_pixels(with_alpha(pixels, np.asarray(alpha))), **details)


def dot(*rgba, **details):
    return Layer(as_pixels(np.array([[rgba]], np.uint8)), **details)


def flat(engine, *layers):
    return np.frombuffer(engine.composite(96, 64, layers).data, np.uint8).reshape(64, 96, 4)


def test_every_named_mode_has_a_formula():
    assert tuple(MODES) == BLEND_MODES


@pytest.mark.parametrize("mode", PILLOWS)
def test_modes(engine, mode):
    wanted = np.asarray(PILLOWS[mode](Image.fromarray(CAT), Image.fromarray(COFFEE)))
    assert difference(flat(engine, layer(CAT), layer(COFFEE, mode=mode))[..., :3], wanted) <= 2


def test_transparency_a_place_and_a_mask(engine):
    under, over = with_alpha(CAT, ramp()[:, ::-1] // 2 + 128), with_alpha(COFFEE, ramp())[:40, :50]
    wanted = Image.fromarray(under)
    wanted.alpha_composite(Image.fromarray(over), (7, 9))
    masked = layer(over[..., :3], at=(7, 9), mask=as_pixels(np.ascontiguousarray(over[..., 3])))
    for top in (Layer(as_pixels(over), (7, 9)), masked, Layer(None, layers=[masked])):
        assert difference(flat(engine, Layer(as_pixels(under)), top), np.asarray(wanted)) <= 1


@pytest.mark.parametrize(
    ("under", "over", "wanted"),
    [
        (dot(0, 0, 0, 255), dot(255, 255, 255, 255, opacity=0.5), [128, 128, 128, 255]),
        (dot(0, 0, 0, 255), dot(255, 255, 255, 255, opacity=0.5, linear=True), [188, 188, 188, 255]),
        (dot(9, 9, 9, 100), dot(200, 0, 0, 255, clipped=True), [200, 0, 0, 100]),
        (dot(0, 0, 0, 0), dot(200, 50, 0, 255, mode="multiply"), [200, 50, 0, 255]),
        (dot(9, 9, 9, 200), dot(0, 0, 0, 255, opacity=0.5, mode="erase"), [9, 9, 9, 100]),
    ],
)
def test_by_hand(engine, under, over, wanted):
    assert list(engine.composite(1, 1, [under, over]).data) == wanted


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (layer(CAT, at=(1, 0)), "inside"),
        (layer(CAT, at=(-1, 0)), "column and a row"),
        (layer(CAT, mode="dissolve"), "one of normal"),
        (Layer(as_pixels(CAT)), "8-bit RGBA"),
        (layer(CAT, mask=as_pixels(ramp(5, 5))), "layer's size"),
    ],
)
def test_a_bad_layer_names_its_fault(engine, bad, cause):
    with pytest.raises(ColourTransferError, match=cause):
        flat(engine, bad)
