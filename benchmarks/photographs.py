"""Real photographs at any size."""

import warnings

import numpy as np
from PIL import Image
from skimage import color, data

HD = (1920, 1080)
FACE = np.s_[85:155, 195:255]  # of `portrait`


def photograph(name: str, size: tuple[int, int] = HD) -> np.ndarray:
    """One of scikit-image's, mirrored and repeated. Enlarging would make neighbours too alike."""
    pixels = getattr(data, name)()
    padding = [(0, max(wanted - side, 0)) for wanted, side in zip(size[::-1], pixels.shape, strict=False)]
    return np.ascontiguousarray(np.pad(pixels, [*padding, (0, 0)], "symmetric")[: size[1], : size[0]])


def portrait(lightness: float = 1.0) -> np.ndarray:
    """The astronaut, with the L* of her face multiplied by `lightness`."""
    lab = color.rgb2lab(data.astronaut())
    rows, columns = np.indices(lab.shape[:2])
    face = np.clip(2.2 - 2 * np.hypot((rows - 122) / 68, (columns - 223) / 50), 0, 1)
    lab[..., 0] *= 1 + face * (lightness - 1)
    with warnings.catch_warnings(action="ignore"):  # the darkest tones leave the gamut, and are clipped
        return np.rint(255 * color.lab2rgb(lab)).astype(np.uint8)


def gradient(size: tuple[int, int] = HD) -> np.ndarray:
    return np.asarray(Image.linear_gradient("L").transpose(Image.Transpose.TRANSPOSE).resize(size))
