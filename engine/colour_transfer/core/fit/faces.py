"""Finds the colours of skin, in the faces that scikit-image's frontal cascade detects."""

import numpy as np

from ..colour.convert import to_srgb8
from .clustering import min_variance
from .sampling import Cloud, Sample, working_colours

_LONGEST_SIDE = 720


def small_picture(target: Sample) -> Sample:
    """A copy of enough of the target to find faces in."""
    thinned = target.thinned()
    return thinned.every(-(-max(thinned.pixels.shape[:2]) // _LONGEST_SIDE)).copy()


def skin_colours(picture: Sample) -> Cloud | None:
    """Working-space colours, or None if there is no face."""
    from skimage import data, feature

    shown = to_srgb8(picture.pixels, picture.profile)[..., :3]
    cascade = feature.Cascade(data.lbp_frontal_face_cascade_filename())
    found = cascade.detect_multi_scale(shown, 1.2, 1, (24, 24), shown.shape[:2])
    cheeks = [
        shown[
            face["r"] + face["height"] // 2 : face["r"] + face["height"] * 3 // 4,
            face["c"] + face["width"] // 4 : face["c"] + face["width"] * 3 // 4,
        ].reshape(-1, 3)
        for face in found
    ]
    return min_variance(Cloud.of(working_colours(np.vstack(cheeks), None, "target")), 8) if cheeks else None
