import numpy as np
import pytest
from skimage.color import rgb2lab

import colour_transfer as ct
from colour_transfer.client.pixels import PaletteSource
from colour_transfer.common.shipped_looks import SHIPPED_LOOKS
from colour_transfer.core.shipped import GRADES
from tests.files.samples import photo

CAT = photo("chelsea")
GREYS = np.linspace(0, 1, 256, dtype=np.float32)[None, :, None].repeat(3, axis=2)


def shipped(name):
    return ct.fit(None, name)


def test_each_has_a_label_and_its_own_character():
    assert list(GRADES) == list(SHIPPED_LOOKS)
    results = np.array([CAT, *(shipped(name).apply(CAT) for name in GRADES)], float)
    differences = abs(results[:, None] - results).mean(axis=(2, 3, 4))
    assert differences[np.triu_indices(len(results), 1)].min() > 3


@pytest.mark.parametrize("name", GRADES)
def test_greys_take_the_stated_tones_and_tints_in_order(name):
    lab, grade = rgb2lab(shipped(name).apply(GREYS))[0], GRADES[name]
    assert np.diff(lab[:, 0]).min() > -0.01
    middle = lab[np.argmin(abs(rgb2lab(GREYS)[0, :, 0] - 50))]
    assert middle == pytest.approx([grade.tones[2], grade.tints[2].real, grade.tints[2].imag], abs=2.5)


def test_noir_leaves_no_colour():
    assert np.ptp(shipped("noir").apply(photo("astronaut")), axis=2).max() <= 1


def test_the_engine_knows_them_by_name(engine):
    assert engine.fit(None, [PaletteSource(shipped="cinema")]) == [shipped("cinema").to_dict()]
    with pytest.raises(ct.ColourTransferError, match="no look 'kinema'; there are golden"):
        engine.fit(None, [PaletteSource(shipped="kinema")])
