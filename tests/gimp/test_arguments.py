"""The procedure's newer arguments, and those that it refuses."""

import numpy as np
import pytest

import colour_transfer as ct
from tests.editors.photographs import GRADIENT, TARGET, WARM, difference, with_alpha

from .scene import PROCEDURE, ProcedureError, names


def test_refusals_name_the_cause_and_change_nothing(gimp, document):
    image, photo, warm = document.image, document.photo, [document.warm]
    group = gimp.Gimp.GroupLayer.new(image, "locked <group>")
    image.insert_layer(group, None, 0)
    inner = gimp.layer(image, "inner", TARGET, parent=group)
    group.set_lock_content(True)
    clear = gimp.layer(image, "clear", with_alpha(WARM, 0))
    grey = gimp.layer(gimp.image(), "grey", TARGET)
    grey.get_image().convert_grayscale()
    layers = names(image.get_layers())
    image.clean_all()

    for cause, layer, arguments in [
        ("Choose a palette", photo, {}),
        ("Mode > RGB", grey, {"palettes": warm}),
        ("“locked <group>” is a group", group, {"palettes": warm, "output": "in-place"}),
        ("locked", inner, {"palettes": warm, "output": "in-place"}),
        ("transparent", photo, {"palettes": [clear]}),
        ("nowhere.png", photo, {"palette_file": "nowhere.png"}),
        ("'red'", photo, {"pins": "red"}),
        ("more masks", photo, {"palettes": warm, "mask_2": photo}),
        ("must be in the image", photo, {"palettes": warm, "mask": grey}),
        ("clusters must be", photo, {"palettes": warm, "clusters": 0}),
    ]:
        with pytest.raises(ProcedureError, match=cause):
            gimp.run(layer, **arguments)

    assert not image.is_dirty()
    assert names(image.get_layers()) == layers


def test_mood_keeping_parts_snapping_and_a_shipped_look(gimp, document):
    specs = gimp.Gimp.get_pdb().lookup_procedure(PROCEDURE).get_arguments()
    assert [spec.name for spec in specs[34:38]] == ["mood", "keep-skin", "keep-black-and-white", "snap-mask"]
    photo, warm, keeping = document.photo, [document.warm], {"keep_skin": 1.0, "keep_black_and_white": True}

    def result(*arguments, **keywords):
        return gimp.read(gimp.run(photo, *arguments, **keywords))

    assert np.array_equal(
        result(warm, mood=0.7, **keeping), ct.fit(TARGET, WARM, mood=0.7, **keeping).apply(TARGET)
    )
    assert (
        difference(
            result(warm, match="parts", mood=1.0), ct.blend(TARGET, *ct.fit_parts(TARGET, WARM, mood=1))
        )
        <= 1
    )
    assert np.array_equal(result(palette_file="noir"), ct.fit(None, "noir").apply(TARGET))
    rough = GRADIENT // 128 * 255
    gimp.mask(photo, rough)
    assert (
        difference(
            result(warm, snap_mask=True), ct.blend(TARGET, [ct.fit(TARGET, WARM)], [ct.snap(TARGET, rough)])
        )
        <= 1
    )
