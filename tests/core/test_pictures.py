"""Arrays that are not what they seem: masked ones, and floats in levels."""

import warnings

import numpy as np
import pytest

from colour_transfer.core.pictures import masked_like, unmasked_region, warn_of_float_levels
from tests.files.samples import photo, ramp

CAT = photo("chelsea")
HIDDEN = ramp() > 128


def test_a_pixel_that_is_masked_in_any_channel_is_neither_sampled_nor_changed():
    masked = np.ma.MaskedArray(CAT, np.dstack([HIDDEN, HIDDEN & False, HIDDEN & False]))
    np.testing.assert_array_equal(unmasked_region(masked), ~HIDDEN)
    np.testing.assert_array_equal(unmasked_region(masked, ramp()), ramp() * ~HIDDEN)
    result = masked_like(255 - CAT, masked)
    np.testing.assert_array_equal(result.data, np.where(HIDDEN[..., None], CAT, 255 - CAT))
    np.testing.assert_array_equal(result.mask, masked.mask)


@pytest.mark.parametrize(
    ("pixels", "linear", "warned"),
    [
        (CAT * 1.0, False, True),
        (CAT * 0.999, False, True),
        (CAT // 8 * 1.0, True, True),
        (CAT / 255, False, False),
        (np.where(CAT > 170, CAT * 1.3, CAT / 255), False, False),
        (CAT * 3.7, True, False),
    ],
    ids=["levels", "resampled levels", "dark levels", "unit", "highlights", "nits"],
)
def test_floats_in_levels_are_told_from_hdr(pixels, linear, warned):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warn_of_float_levels(pixels, "target", linear)
    assert [warning.filename for warning in caught] == [__file__] * warned
