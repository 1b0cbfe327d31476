"""From a target, a palette and options to a look."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.errors import ColourTransferError
from ...common.options import FIT_OPTIONS, MAX_PINS, check_options
from ..colour.notation import Colour, format_colour, parse_colour
from ..look import MAX_NUMBER, Look
from ..pictures import LUMA
from .blas import single_threaded_blas
from .clustering import min_variance, temper
from .correspondences import aligned_pairs, fit_pairs
from .lightness import keep_lightness
from .mixtures import build_mixtures
from .pins import pin_colours
from .presets import Settings, resolve
from .registration import Registration
from .sampling import Sample, colour_cloud, histogram, working_colours
from .scene import scene_pairs

__all__ = ["Palette", "Pin", "Sample", "fit"]

Palette = Sample | Sequence[Colour] | Look | None
Pin = tuple[Colour, Colour]

_STRIP_COLOURS, _STRIP_SWATCHES = 8, 16


def fit(target: Sample | None, palette: Palette, pins: Sequence[Pin] = (), **options: Any) -> Look:
    """The look that gives the target the palette's colours. The same input gives the same look.

    A look as the palette is kept, and no palette is the identity; pins and keep_lightness adjust either.
    """
    options = check_options(options, FIT_OPTIONS)
    settings = resolve(options)
    sources, wanted = _read_pins(pins)
    target = None if target is None else target.checked("target")
    with single_threaded_blas():
        if palette is None or isinstance(palette, Look):
            look, palette_colours = palette or Look(), np.zeros((0, 3))
        else:
            look, palette_colours = _fit_palette(target, palette, options["match"], settings)
        warps = look.warps
        basis = warps[0].basis if len(warps) == 1 else settings.basis
        if options["keep_lightness"] and warps:
            cloud = None if target is None else temper(colour_cloud(target, "target"))
            warps = keep_lightness(warps, basis, cloud, palette_colours, options["keep_lightness"])
        if len(sources):
            warps = pin_colours(warps, basis, sources, wanted)
    if not all(np.abs(warp.theta).max() <= MAX_NUMBER for warp in warps):
        raise ColourTransferError("The fit has no sound solution with this epsilon and regularisation.")
    return replace(look, warps=warps, colours=look.colours or tuple(map(format_colour, wanted)))


def _fit_palette(
    target: Sample | None, palette: Sample | Sequence[Colour], match: str, settings: Settings
) -> tuple[Look, np.ndarray]:
    """The look, and the palette's colours in the working space."""
    if target is None:
        raise ColourTransferError("Fitting a palette needs a target picture.")
    source = palette.checked("palette") if isinstance(palette, Sample) else _read_swatches(palette)
    if match == "colours":
        mixtures = build_mixtures(target, source, settings)
        warp, colours = Registration(mixtures, settings).solve(), mixtures.palette_colours
    elif isinstance(source, Sample):
        pairs = (aligned_pairs if match == "aligned" else scene_pairs)(target, source)
        warp, colours = fit_pairs(pairs, settings), histogram(pairs.wanted, pairs.weights)[1]
    else:
        raise ColourTransferError(f'Match "{match}" needs a picture as the palette, not swatches.')
    main = min_variance(colours, _STRIP_COLOURS if isinstance(source, Sample) else _STRIP_SWATCHES).colours
    return Look((warp,), tuple(map(format_colour, main[np.argsort(main @ LUMA)]))), colours.colours


def _read_swatches(palette: Sequence[Colour]) -> np.ndarray:
    if not isinstance(palette, list | tuple) or not palette:
        raise ColourTransferError("The palette must be a picture, a look, or a list of at least one colour.")
    return working_colours(np.array([parse_colour(colour) for colour in palette]), None, "palette")


def _read_pins(pins: Sequence[Pin]) -> tuple[np.ndarray, np.ndarray]:
    """The pins' two sides, as working-space colours."""
    if not isinstance(pins, list | tuple) or not all(
        isinstance(p, list | tuple) and len(p) == 2 for p in pins
    ):
        raise ColourTransferError("The pins must be a list of (from, to) pairs of colours.")
    if len(pins) > MAX_PINS:
        raise ColourTransferError(f"There are {len(pins)} pins, and at most {MAX_PINS} can be used.")
    if not pins:
        return np.zeros((0, 3)), np.zeros((0, 3))
    sources, wanted = (np.array([parse_colour(pin[side]) for pin in pins]) for side in (0, 1))
    return working_colours(sources, None, "target"), working_colours(wanted, None, "palette")
