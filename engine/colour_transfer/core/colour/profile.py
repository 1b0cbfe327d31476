"""RGB colour profiles: three tone curves and a matrix, related to sRGB by relative colorimetry."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.errors import ColourTransferError

Chromaticity = tuple[float, float]

D65 = (0.3127, 0.3290)
D50_XYZ = np.array([0.9642, 1.0, 0.8249])
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
_SRGB_PRIMARIES = ((0.64, 0.33), (0.30, 0.60), (0.15, 0.06))
# Makers of sRGB profiles round and adapt differently; their matrices agree to about this.
_SAME_MATRIX = 1.5e-3


class Formula(NamedTuple):
    """ICC's general parametric curve: (a x + b)^g + e from x = d upwards, c x + f below."""

    g: float
    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 0.0
    e: float = 0.0
    f: float = 0.0


class Samples(NamedTuple):
    """A rising curve given by its linear values at evenly spaced points of 0..1."""

    values: tuple[float, ...]


Curve = Formula | Samples
SRGB_CURVE = Formula(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)


def linearise(curve: Curve, encoded: np.ndarray) -> np.ndarray:
    """Linear light for encoded values in 0..1."""
    if isinstance(curve, Samples):
        return np.interp(encoded, np.linspace(0, 1, len(curve.values)), curve.values)
    g, a, b, c, d, e, f = curve
    return np.where(encoded >= d, np.maximum(a * encoded + b, 0) ** g + e, c * encoded + f)


def rgb_to_xyz(primaries: tuple[Chromaticity, ...], white: np.ndarray) -> np.ndarray:
    """The matrix from linear RGB to XYZ that takes (1, 1, 1) to `white`."""
    columns = np.array([(x, y, 1 - x - y) for x, y in primaries]).T
    return columns * np.linalg.solve(columns, white)


def white_xyz(white: Chromaticity) -> np.ndarray:
    x, y = white
    return np.array([x / y, 1.0, (1 - x - y) / y])


def _colorants(primaries: tuple[Chromaticity, ...], white: Chromaticity) -> np.ndarray:
    """Linear RGB to XYZ, adapted to D50 as ICC profiles are."""
    source = white_xyz(white)
    gains = (_BRADFORD @ D50_XYZ) / (_BRADFORD @ source)
    return np.linalg.solve(_BRADFORD, gains[:, None] * _BRADFORD) @ rgb_to_xyz(primaries, source)


SRGB_TO_XYZ = rgb_to_xyz(_SRGB_PRIMARIES, white_xyz(D65))


@dataclass(frozen=True)
class Profile:
    """`curves` give linear light; `to_srgb`, row by row, takes that to linear sRGB."""

    curves: tuple[Curve, ...]
    to_srgb: tuple[float, ...]

    @classmethod
    def from_colorants(cls, colorants: np.ndarray, curves: tuple[Curve, ...]) -> "Profile":
        """From the D50 XYZ of red, green and blue, one in each column."""
        matrix = np.linalg.solve(_colorants(_SRGB_PRIMARIES, D65), colorants)
        if not np.isfinite(matrix).all() or np.linalg.cond(matrix) > 1e3:
            raise ColourTransferError("The colour profile's red, green and blue do not span a colour space.")
        if np.abs(matrix - np.eye(3)).max() < _SAME_MATRIX:
            matrix = np.eye(3)
        return cls(curves, tuple(matrix.ravel().tolist()))

    @classmethod
    def from_chromaticities(
        cls,
        red: Chromaticity,
        green: Chromaticity,
        blue: Chromaticity,
        white: Chromaticity,
        gamma: float | None,
    ) -> "Profile":
        """Linear light is the stored value to the power `gamma`; None stands for sRGB's curve."""
        if gamma is not None and not 0.1 <= gamma <= 10:
            raise ColourTransferError(f"The colour profile's gamma, {gamma:g}, is not a usable one.")
        try:
            colorants = _colorants((red, green, blue), white)
        except (np.linalg.LinAlgError, ZeroDivisionError):
            colorants = np.zeros((3, 3))
        return cls.from_colorants(colorants, (SRGB_CURVE if gamma is None else Formula(gamma),) * 3)

    @property
    def matrix(self) -> np.ndarray:
        return np.reshape(self.to_srgb, (3, 3))


SRGB = Profile.from_chromaticities(*_SRGB_PRIMARIES, D65, None)
NAMED_PROFILES = {
    "srgb": SRGB,
    "linear-srgb": Profile.from_chromaticities(*_SRGB_PRIMARIES, D65, 1.0),
    "adobe-rgb": Profile.from_chromaticities((0.64, 0.33), (0.21, 0.71), (0.15, 0.06), D65, 563 / 256),
    "display-p3": Profile.from_chromaticities((0.68, 0.32), (0.265, 0.69), (0.15, 0.06), D65, None),
    "prophoto": Profile.from_chromaticities(
        (0.7347, 0.2653), (0.1596, 0.8404), (0.0366, 0.0001), (0.3457, 0.3585), 1.8
    ),
    "rec2020": Profile.from_colorants(
        _colorants(((0.708, 0.292), (0.170, 0.797), (0.131, 0.046)), D65),
        (Formula(1 / 0.45, 1 / 1.0993, 0.0993 / 1.0993, 1 / 4.5, 0.081243),) * 3,
    ),
}
