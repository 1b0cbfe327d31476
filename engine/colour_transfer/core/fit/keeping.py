"""Gives a look back the colours that must not change, by adding a warp: skin, and ink and paper."""

import numpy as np

from ..colour.convert import from_space, to_space
from ..colour.gamut import gamut_of, lab_within_gamut
from ..look import sum_warps
from ..pictures import LUMA
from ..recolour.evaluate import mapped, shortfall
from ..warp import Basis, Warp, Warps
from . import penalties
from .clustering import min_variance
from .sampling import Cloud

_TARGET_COLOURS, _TARGET_WEIGHT, _RARITY = 256, 3.0, 0.5  # against the rest of sRGB; and a power of area
_EASE = 6.0  # levels; larger spreads a correction further
_SPLINE_ROUGHNESS = 0.1

_SKIN_WEIGHT = 60.0
_SHADES, _SHADE_WEIGHT = np.array([0.55, 0.75, 1.15]), 0.05  # of a face's colours: neck, arms and highlights
_SKIN_LIGHTNESS = 0.4  # the share of the look's change in lightness that is taken back
_LIGHTNESS_MATTERS = 0.4  # as much as a* and b*, to how like skin a colour is
_LEAST_REACH, _REACH_PER_CHANGE = 10.0, 0.4  # in Lab; a larger correction fades more slowly, or it blotches

# Levels from black or white, in the furthest channel, up to which a colour is ink or paper, and then is not.
_INK, _PAPER = (30.0, 55.0), (32.0, 60.0)
_FADE = 170.0  # levels from ink or paper at which the look is whole again
_ENDS = np.array([0.0, 255.0, 10.0, 245.0])[:, None].repeat(3, axis=1)
_END_WEIGHTS, _PAGE_WEIGHT = np.array([3000.0, 3000.0, 30.0, 30.0]), 1000.0
_RAMP, _RAMP_WEIGHTS = np.linspace(np.zeros(3), np.full(3, 255.0), 33), np.full(33, 3.0)
_LEAST_SLOPE, _SHADOWS = 0.35, (130.0, 200.0)  # the greys that are evened upwards, and those that are not


def keep_skin(warps: Warps, basis: Basis, target: Cloud | None, skin: Cloud, amount: float) -> Warps:
    """Gives skin back its a* and b*. It follows the look's lightness in part, or it would glow."""
    shades = np.minimum(_SHADES[:, None, None] * skin.colours, 255).reshape(-1, 3)
    weights = _SKIN_WEIGHT * np.outer([1, *[_SHADE_WEIGHT] * len(_SHADES)], skin.weights).ravel()
    kept = Cloud(np.vstack([skin.colours, shades]), weights)
    colours, weights = _with_others(kept, target)
    gamut = gamut_of(colours)
    before, now = to_space(colours, "lab"), to_space(np.clip(mapped(warps, colours), *gamut), "lab")
    change = (before - now) * (_SKIN_LIGHTNESS, 1, 1)
    count = len(skin.weights)
    reach = max(_LEAST_REACH, _REACH_PER_CHANGE * skin.weights @ np.linalg.norm(change[:count], axis=1))
    scaled = before * (_LIGHTNESS_MATTERS, 1, 1)
    common = scaled[:count][skin.weights > 0.2 / count]
    likeness = np.exp(-((_distance(scaled, common) / reach) ** 2))
    likeness[: len(kept.weights)] = 1
    wanted = now + likeness[:, None] * change
    wanted[:, 0] = _with_room(wanted, before[:, 0], likeness, gamut)
    goals = shortfall(warps, basis.space, colours, lab_within_gamut(wanted, *gamut))
    goals[likeness < 0.01] = 0
    return sum_warps([(1.0, warps), (amount, (_correction(basis, colours, weights, goals),))])


def keep_black_and_white(warps: Warps, basis: Basis, target: Cloud | None) -> Warps:
    """Holds black and white, and the target's own ink and paper, which are seldom quite either."""
    kept = Cloud(_ENDS, _END_WEIGHTS)
    if target is not None and (page := target.weights * ink_or_paper(target.colours)).any():
        found = min_variance(Cloud.of(target.colours[page > 0], page[page > 0]), _TARGET_COLOURS // 8)
        weights = found.weights * page.sum() * _PAGE_WEIGHT
        kept = Cloud(np.vstack([_ENDS, found.colours]), np.concatenate([_END_WEIGHTS, weights]))
    colours, weights = _with_others(kept, target)
    colours, weights = np.vstack([colours, _RAMP]), np.concatenate([weights, _RAMP_WEIGHTS])
    nearness = _fall(_distance(colours, _ENDS), 0, _FADE)
    nearness[: len(kept.weights)] = 1
    now = mapped(warps, colours)
    wanted = now + nearness[:, None] * (colours - now)
    lifts = np.interp(colours @ LUMA, _RAMP[:, 0], _evening_out(wanted[-len(_RAMP) :] @ LUMA))
    wanted[len(kept.weights) :] += lifts[len(kept.weights) :, None]
    goals = shortfall(warps, basis.space, colours, wanted)
    return sum_warps([(1.0, warps), (1.0, (_correction(basis, colours, weights, goals),))])


def ink_or_paper(colours: np.ndarray) -> np.ndarray:
    """From 0 to 1, for each working-space colour."""
    return _fall(colours.max(axis=1), *_INK) + _fall(255 - colours.min(axis=1), *_PAPER)


def _evening_out(tones: np.ndarray) -> np.ndarray:
    """What the ramp's tones lack to keep rising: no shadow darker than ink, no light lighter than paper."""
    excess = tones - _LEAST_SLOPE * _RAMP[:, 0]
    shadows = _fall(_RAMP[:, 0], *_SHADOWS)
    filled, shaved = np.maximum.accumulate(excess), np.minimum.accumulate(excess[::-1])[::-1]
    return shadows * filled + (1 - shadows) * shaved - excess


def _fall(values: np.ndarray, start: float, end: float) -> np.ndarray:
    """Smoothly from 1 to 0."""
    return (1 + np.cos(np.pi * np.clip((values - start) / (end - start), 0, 1))) / 2


def _distance(colours: np.ndarray, others: np.ndarray) -> np.ndarray:
    squares = (others**2).sum(axis=1) - 2 * colours @ others.T
    return np.sqrt(np.maximum(squares.min(axis=1) + (colours**2).sum(axis=1), 0))


def _with_others(kept: Cloud, target: Cloud | None) -> tuple[np.ndarray, np.ndarray]:
    """The colours and weights that a correction is fitted on, the kept ones first."""
    groups = [kept, penalties.whole_gamut("rgb")]
    if target is not None:
        found = min_variance(target, _TARGET_COLOURS)
        groups.append(
            Cloud(found.colours, _TARGET_WEIGHT * Cloud.of(found.colours, found.weights**_RARITY).weights)
        )
    colours, weights = (np.concatenate(parts) for parts in zip(*groups, strict=True))
    return colours, weights


def _with_room(
    wanted: np.ndarray, own: np.ndarray, likeness: np.ndarray, gamut: tuple[np.ndarray, np.ndarray]
) -> np.ndarray:
    """L*, moved on towards the colour's own until the gamut has room for its a* and b*."""
    lab = wanted.copy()
    for _ in range(8):
        levels = from_space(lab, "lab")
        outside = ((levels < gamut[0]) | (levels > gamut[1])).any(axis=1)
        lab[:, 0] += outside * likeness * (own - wanted[:, 0]) / 8
    return lab[:, 0]


def _correction(basis: Basis, colours: np.ndarray, weights: np.ndarray, goals: np.ndarray) -> Warp:
    ease = _EASE * penalties.LEVEL[basis.space]
    features = basis.features(to_space(colours, basis.space))
    rows = features * np.sqrt(weights)[:, None]
    form = rows.T @ rows + ease**2 * penalties.strain_everywhere(basis)
    if basis.kind == "tps":
        form += _SPLINE_ROUGHNESS * ease * penalties.roughness(basis)
    whitener = penalties.whitener(form, basis)
    return Warp.of(basis, whitener @ (whitener.T @ (features.T @ (weights[:, None] * goals))))
