"""The other tools, each taking and giving 8-bit RGB arrays."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image, ImageFilter

import colour_transfer as ct

from .timing import run

GMIC = ("gmic", "-v", "-1", "target.png", "palette.png", "-transfer_rgb[0]", "[1]", "-o[0]", "gmic.png")
_SIDE = 65


def colour_matcher(target: np.ndarray, palette: np.ndarray, method: str = "mkl") -> np.ndarray:
    from color_matcher import ColorMatcher

    return np.clip(np.rint(ColorMatcher().transfer(src=target, ref=palette, method=method)), 0, 255).astype(
        np.uint8
    )


def gmic(target: np.ndarray, palette: np.ndarray) -> np.ndarray:
    with tempfile.TemporaryDirectory() as scratch:
        Image.fromarray(target).save(Path(scratch, "target.png"))
        Image.fromarray(palette).save(Path(scratch, "palette.png"))
        run(Path(scratch), GMIC)
        return np.asarray(Image.open(Path(scratch, "gmic.png")).convert("RGB"))


def _table(look: ct.Look) -> np.ndarray:
    """Indexed by red, green, blue."""
    grid = np.moveaxis(np.indices((_SIDE,) * 3, np.float32), 0, -1) / np.float32(_SIDE - 1)
    return look.apply(grid.reshape(_SIDE, -1, 3)).reshape(grid.shape)


def opencolorio(look: ct.Look, dtype: type = np.uint8) -> Callable[[np.ndarray], np.ndarray]:
    """Tetrahedral look-up in the look's 65^3 table, on one thread."""
    import PyOpenColorIO as ocio

    transform = ocio.Lut3DTransform(gridSize=_SIDE, interpolation=ocio.INTERP_TETRAHEDRAL)
    transform.setData(_table(look).ravel())
    depth = getattr(ocio, f"BIT_DEPTH_{np.dtype(dtype).name.upper().replace('FLOAT', 'F')}")
    processor = ocio.Config.CreateRaw().getProcessor(transform)
    processor = processor.getOptimizedCPUProcessor(depth, depth, ocio.OPTIMIZATION_DEFAULT)

    def recolour(pixels: np.ndarray) -> np.ndarray:
        result = pixels.copy()
        processor.applyRGB(result)
        return result

    return recolour


def pillow(look: ct.Look) -> ImageFilter.Color3DLUT:
    return ImageFilter.Color3DLUT(_SIDE, np.ascontiguousarray(_table(look).transpose(2, 1, 0, 3)))
