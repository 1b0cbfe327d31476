"""The paper's warping function, summed over all its control points for a block of colours."""

import numpy as np
from numba import float32, int64

from ..warp import AFFINE_TERMS, BASES, GRID_AXES, SPACES
from .compiler import BLOCK, array, inline, kernel, new_block, pasted, stage
from .conversion import PLANES, load_block, store_block
from .vector_maths import exp2, f32, use_widest_vectors

_TPS, _GAUSSIAN, _INVERSE_MULTIQUADRIC, _INVERSE_QUADRIC = range(len(BASES))
RGB, LAB = range(len(SPACES))
_AXES = np.array([GRID_AXES[space] for space in SPACES], np.float32, order="C")


@inline
def _psi(kind: int, r2: f32, epsilon2: f32) -> f32:
    if kind == _TPS:
        return -np.sqrt(r2)
    if kind == _GAUSSIAN:
        return exp2(r2 * (epsilon2 * f32(-1.4426950408889634)))
    if kind == _INVERSE_MULTIQUADRIC:
        return f32(1) / np.sqrt(f32(1) + epsilon2 * r2)
    return f32(1) / (f32(1) + epsilon2 * r2)


@pasted
def _add_radial_terms(
    kind: int, colours: np.ndarray, axes: np.ndarray, theta: np.ndarray, epsilon2: f32, sums: np.ndarray
) -> None:
    """A line of five control points at a time, which share most of their distance."""
    for line in range(25):
        cx, cy, weights = axes[0, line // 5], axes[1, line % 5], theta[AFFINE_TERMS + 5 * line :]
        for i in range(BLOCK):
            across = (colours[i] - cx) ** 2 + (colours[BLOCK + i] - cy) ** 2
            x, y, z = sums[i], sums[BLOCK + i], sums[2 * BLOCK + i]
            for k in range(5):
                psi = _psi(kind, across + (colours[2 * BLOCK + i] - axes[2, k]) ** 2, epsilon2)
                x, y, z = x + weights[k, 0] * psi, y + weights[k, 1] * psi, z + weights[k, 2] * psi
            sums[i], sums[BLOCK + i], sums[2 * BLOCK + i] = x, y, z


@stage
def displace(
    colours: np.ndarray, space: int, kind: int, theta: np.ndarray, epsilon: f32, sums: np.ndarray
) -> None:
    """phi(x) - x, into three planes of `sums`."""
    use_widest_vectors()
    for channel in range(3):
        plane = sums[channel * BLOCK :]
        o, a, b, c = theta[0, channel], theta[1, channel], theta[2, channel], theta[3, channel]
        for i in range(BLOCK):
            plane[i] = o + a * colours[i] + b * colours[BLOCK + i] + c * colours[2 * BLOCK + i]
    axes, epsilon2 = _AXES[space], epsilon * epsilon
    if kind == _TPS:
        _add_radial_terms(_TPS, colours, axes, theta, epsilon2, sums)
    elif kind == _GAUSSIAN:
        _add_radial_terms(_GAUSSIAN, colours, axes, theta, epsilon2, sums)
    elif kind == _INVERSE_MULTIQUADRIC:
        _add_radial_terms(_INVERSE_MULTIQUADRIC, colours, axes, theta, epsilon2, sums)
    else:
        _add_radial_terms(_INVERSE_QUADRIC, colours, axes, theta, epsilon2, sums)


@kernel(PLANES, array(float32, 2))
def displace_planes(planes: np.ndarray, theta: np.ndarray) -> None:
    """Replaces 3 x N working-space colours by their displacements under one spline in RGB."""
    colours, sums = new_block(3), new_block(3)
    for start in range(0, planes.shape[1], BLOCK):
        load_block(planes, start, colours, f32(1))
        displace(colours, int64(RGB), int64(_TPS), theta, f32(0), sums)
        store_block(sums, planes, start)
