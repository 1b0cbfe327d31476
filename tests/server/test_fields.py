"""Masks that follow edges, over the socket: the API's results, in strips, with no needless fit."""

import numpy as np
import pytest

import colour_transfer as ct
from colour_transfer.client.pipeline import Pipeline
from colour_transfer.client.pixels import Mask, PaletteSource, Window
from colour_transfer.core.recipe import NO_PARTS_IN_COLOURS
from tests.core.masks.scenes import DAY, DUSK, SKY, hasty
from tests.server.helpers import as_pixels

HEIGHT, WIDTH = SKY.shape
PALETTE = PaletteSource(as_pixels(DUSK))
ROUGH = hasty(SKY)


def values(pixels):
    return np.frombuffer(pixels.data, np.float32).reshape(pixels.height, pixels.width)


def test_parts_in_strips_are_those_of_the_api(engine):
    looks, masks = ct.fit_parts(DAY, DUSK, mood=1)
    parts = engine.fit_parts(as_pixels(DAY), PALETTE, {"mood": 1, "match": "parts"})
    assert parts.looks == [look.to_dict() for look in looks] and parts.notes == []
    fields = [Mask(None, field=field) for field in parts.fields]
    strips = [
        (as_pixels(DAY[y : y + 37]), fields, Window(0, y, 1, WIDTH, HEIGHT)) for y in range(0, HEIGHT, 37)
    ]
    with Pipeline(parts.looks) as pipeline:
        assert b"".join(pipeline.map(strips)) == ct.blend(DAY, looks, masks).tobytes()


def test_a_snapped_mask_on_any_window_is_that_of_the_api(engine):
    field, wanted = engine.snap(as_pixels(DAY), as_pixels(ROUGH)), ct.snap(DAY, ROUGH)
    cut, window = np.s_[20:150:3, 31:200:3], Window(31, 20, 3, WIDTH, HEIGHT)
    bgra = as_pixels(np.dstack([DAY[cut][..., ::-1], np.full_like(DAY[cut][..., 0], 255)]), "BGRA")
    for invert in (False, True):
        mask = Mask(as_pixels(ROUGH[cut]), invert, field)
        assert engine.snap(as_pixels(DAY), Mask(as_pixels(ROUGH), invert)) == field
        assert np.array_equal(values(engine.coverage(mask, "f32", bgra, window)), abs(invert - wanted[cut]))


def test_a_snapped_mask_can_be_covered(engine):
    mask = Mask(as_pixels(ROUGH), field=engine.snap(as_pixels(DAY), as_pixels(ROUGH)))
    wanted = ct.fit(DAY, DUSK, target_region=ct.snap(DAY, ROUGH))
    assert engine.fit(as_pixels(DAY), [PALETTE], cover_masks=[mask]) == [wanted.to_dict()]


def test_the_mood_slider_needs_no_new_fit(engine):
    def both(mood):
        options = {"mood": mood, "smoothness": 0.51}
        return engine.fit(as_pixels(DAY), [PALETTE], options), engine.fit_parts(
            as_pixels(DAY), PALETTE, options
        )

    before = engine.status()["fits"]
    whole, parts = both(1)
    assert engine.status()["fits"] == before + 2
    half, half_parts = both(0.5)
    assert engine.status()["fits"] == before + 2
    assert half == [ct.fit(DAY, DUSK, mood=0.5, smoothness=0.51).to_dict()] != whole
    assert half_parts.fields == parts.fields and half_parts.looks != parts.looks


def test_corrected_masks_are_fitted_to_the_same_parts_of_the_palette(engine):
    found = engine.fit_parts(as_pixels(DAY), PALETTE, {"mood": 1})
    upside_down = [as_pixels((~SKY).astype(np.float32))] + [0.5] * (len(found.fields) - 1)
    again = engine.fit_parts(as_pixels(DAY), PALETTE, {"mood": 1}, corrected=upside_down)
    assert len(again.looks) == len(found.looks)
    ground = ct.Look.from_dict(again.looks[0]).apply(DAY)[~SKY].mean(axis=0)
    assert np.abs(ground - DUSK[:40].mean(axis=(0, 1))).max() < 25
    with pytest.raises(ct.ColourTransferError, match="matched afresh"):
        engine.fit_parts(as_pixels(DAY), PALETTE, corrected=[0.5] * 9)


def test_notes_come_back_every_time(engine):
    for _ in range(2):
        notes = []
        engine.fit(as_pixels(DAY), [PALETTE, PALETTE], {"keep_skin": 1, "mood": 1}, notes=notes)
        assert len(notes) == 1 and "No face" in notes[0]
        parts = engine.fit_parts(as_pixels(DAY), PaletteSource(colours=["#f80", "#012"]), {"mood": 1})
        assert (len(parts.looks), parts.fields, parts.notes) == (1, [], [NO_PARTS_IN_COLOURS])


def test_bad_fields_and_windows_are_named(engine):
    picture, rough = as_pixels(DAY), as_pixels(ROUGH)
    field = engine.snap(picture, rough)
    for words, call in {
        "field is damaged": lambda: engine.coverage(Mask(rough, field=field[:-2]), picture=picture),
        "not made by": lambda: engine.coverage(Mask(rough, field=field[:-2] + b"\xff\xff"), picture=picture),
        "needs the picture": lambda: engine.coverage(Mask(rough, field=field)),
        "as its pixels": lambda: engine.coverage(Mask(None, field=field), picture=picture),
        "do not lie within": lambda: engine.recolour(picture, [], window=Window(0, 1, 1, WIDTH, HEIGHT)),
        "use fit_parts": lambda: engine.fit(picture, [PALETTE], {"match": "parts"}),
    }.items():
        with pytest.raises(ct.ColourTransferError, match=words):
            call()
