"""Evaluates the warps at every pixel, in the fitting space: by their formula, or from a table of it."""

import numpy as np
from numba import boolean, float32, int64, uintp

from ..warp import AFFINE_TERMS, BASES, GRID_AXES, SPACES
from . import quadratic
from .compiler import BLOCK, array, inline, kernel, new_block, stage
from .conversion import (
    CURVES,
    MATRIX,
    PLANES,
    decode,
    encode,
    lab_to_linear,
    linear_to_lab,
    linear_to_working,
    load_block,
    multiply,
    store_block,
    working_to_linear,
)
from .vector_maths import exp2, f32, larger, smaller

_TPS, _GAUSSIAN, _INVERSE_MULTIQUADRIC, _INVERSE_QUADRIC = range(len(BASES))
_RGB, _LAB = range(len(SPACES))
_AXES = np.array([GRID_AXES[space] for space in SPACES], np.float32, order="C")
_LARGEST = f32(1e9)


@inline
def _psi(kind: int, r2: f32, epsilon2: f32) -> f32:
    if kind == _TPS:
        return -np.sqrt(r2)
    if kind == _GAUSSIAN:
        return exp2(r2 * (epsilon2 * f32(-1.4426950408889634)))
    if kind == _INVERSE_MULTIQUADRIC:
        return f32(1) / np.sqrt(f32(1) + epsilon2 * r2)
    return f32(1) / (f32(1) + epsilon2 * r2)


@inline
def _add_radial_terms(
    kind: int, colours: np.ndarray, axes: np.ndarray, thetas: np.ndarray, epsilon2: f32, sums: np.ndarray
) -> None:
    for point in range(125):
        cx, cy, cz = axes[0, point // 25], axes[1, point // 5 % 5], axes[2, point % 5]
        row, paired = AFFINE_TERMS + point, len(thetas) == 2
        wx, wy, wz = thetas[0, row, 0], thetas[0, row, 1], thetas[0, row, 2]
        vx, vy, vz = thetas[-1, row, 0], thetas[-1, row, 1], thetas[-1, row, 2]
        for i in range(BLOCK):
            x, y, z = colours[i] - cx, colours[BLOCK + i] - cy, colours[2 * BLOCK + i] - cz
            psi = _psi(kind, x * x + y * y + z * z, epsilon2)
            sums[i] += wx * psi
            sums[BLOCK + i] += wy * psi
            sums[2 * BLOCK + i] += wz * psi
            if paired:
                sums[3 * BLOCK + i] += vx * psi
                sums[4 * BLOCK + i] += vy * psi
                sums[5 * BLOCK + i] += vz * psi


@stage
def _displace(
    colours: np.ndarray, space: int, kind: int, thetas: np.ndarray, epsilon: f32, sums: np.ndarray
) -> None:
    """phi(x) - x, into three planes of `sums` for each of one or two thetas. Two share the cost of psi."""
    for index in range(3 * len(thetas)):
        plane, theta, channel = sums[index * BLOCK :], thetas[index // 3], index % 3
        o, a, b, c = theta[0, channel], theta[1, channel], theta[2, channel], theta[3, channel]
        for i in range(BLOCK):
            plane[i] = o + a * colours[i] + b * colours[BLOCK + i] + c * colours[2 * BLOCK + i]
    axes, epsilon2 = _AXES[space], epsilon * epsilon
    if kind == _TPS:
        _add_radial_terms(_TPS, colours, axes, thetas, epsilon2, sums)
    elif kind == _GAUSSIAN:
        _add_radial_terms(_GAUSSIAN, colours, axes, thetas, epsilon2, sums)
    elif kind == _INVERSE_MULTIQUADRIC:
        _add_radial_terms(_INVERSE_MULTIQUADRIC, colours, axes, thetas, epsilon2, sums)
    else:
        _add_radial_terms(_INVERSE_QUADRIC, colours, axes, thetas, epsilon2, sums)


@kernel(PLANES, array(float32, 3))
def displace_planes(planes: np.ndarray, theta: np.ndarray) -> None:
    """Replaces 3 x N working-space colours by their displacements under one spline in RGB."""
    colours, sums = new_block(3), new_block(6)
    for start in range(0, planes.shape[1], BLOCK):
        load_block(planes, start, colours, f32(1))
        _displace(colours, int64(_RGB), int64(_TPS), theta, f32(0), sums)
        store_block(sums, planes, start)


@stage
def _take_where_outside(target: np.ndarray, source: np.ndarray, colours: np.ndarray, low: f32) -> None:
    for i in range(BLOCK):
        outside = smaller(smaller(colours[i], colours[BLOCK + i]), colours[2 * BLOCK + i]) < low
        for channel in range(3):
            at = channel * BLOCK + i
            target[at] = source[at] if outside else target[at]


@stage
def _set(target: np.ndarray, source: np.ndarray, scale: f32) -> None:
    for i in range(3 * BLOCK):
        target[i] = source[i] * scale


@stage
def _count_outside(values: np.ndarray, count: int, low: f32, high: f32) -> int:
    outside = f32(0)  # an integer would be 64 bits wide, and halve the vectors
    for i in range(count):
        outside += f32(0) if (values[i] >= low) & (values[i] <= high) else f32(1)
    return int(outside)


@stage
def _take_exposure(linear: np.ndarray, exposure: np.ndarray) -> None:
    """Dims what is brighter than the warps' grid to its surface, and notes by how much."""
    for i in range(BLOCK):
        exposure[i] = larger(larger(larger(linear[i], linear[BLOCK + i]), linear[2 * BLOCK + i]), f32(1))
    for channel in range(3):
        plane = linear[channel * BLOCK :]
        for i in range(BLOCK):
            plane[i] /= exposure[i]


@stage
def _add_product(target: np.ndarray, keep: f32, block: np.ndarray, factor: np.ndarray) -> None:
    """target = keep * target + block * factor, with one factor a pixel."""
    for i in range(BLOCK):
        scale = factor[i]
        x, y, z = block[i] * scale, block[BLOCK + i] * scale, block[2 * BLOCK + i] * scale
        target[i] = keep * target[i] + x
        target[BLOCK + i] = keep * target[BLOCK + i] + y
        target[2 * BLOCK + i] = keep * target[2 * BLOCK + i] + z


@stage
def _settle(result: np.ndarray, source: np.ndarray, total: np.ndarray, clamp: bool) -> None:
    """Clamps to 0..1, widened for a pixel that came from outside it. Masked and non-finite ones stay."""
    for i in range(BLOCK):
        r, g, b = source[i], source[BLOCK + i], source[2 * BLOCK + i]
        low = f32(4) * smaller(smaller(smaller(r, g), b), f32(0)) if clamp else -_LARGEST
        high = larger(larger(larger(r, g), b), f32(1)) if clamp else _LARGEST
        changes = (total[i] > 0) & (abs(r) + abs(g) + abs(b) < _LARGEST)
        x, y, z = result[i], result[BLOCK + i], result[2 * BLOCK + i]
        result[i] = smaller(larger(x, low), high) if changes else r
        result[BLOCK + i] = smaller(larger(y, low), high) if changes else g
        result[2 * BLOCK + i] = smaller(larger(z, low), high) if changes else b


@kernel(
    PLANES,
    array(float32, 2),
    array(float32),
    array(int64, 2),
    array(float32, 3),
    array(float32),
    array(uintp),
    int64,
    boolean,
    CURVES,
    MATRIX,
    MATRIX,
    boolean,
)
def recolour_planes(
    planes: np.ndarray,
    weights: np.ndarray,
    gains: np.ndarray,
    kinds: np.ndarray,
    thetas: np.ndarray,
    epsilons: np.ndarray,
    tables: np.ndarray,
    below: int,
    is_srgb: bool,
    curves: np.ndarray,
    to_srgb: np.ndarray,
    from_srgb: np.ndarray,
    clamp: bool,
) -> None:
    """Recolours 3 x N colours of a profile in place.

    Look k counts gains[k] * weights[k, i] at pixel i, or gains[k] if `weights` has no rows. Each row of
    `kinds` is a warp's (look, space, basis, whether the next warp has the same basis). Displacements add
    up within each space, which is the same as blending theta; the RGB sum is then added to the Lab result.
    `tables` holds the address of each warp's table, reaching `below` cells under level 0, or is empty.
    """
    source, rgb, lab = new_block(3), new_block(3), new_block(3)
    result, lab_result, sums = new_block(3), new_block(3), new_block(6)
    share, total, exposure = new_block(1), new_block(1), new_block(1)
    offsets, nodes = np.empty(quadratic.OFFSET_PLANES * BLOCK, np.int32), new_block(4)
    read, node_shares, low = new_block(3), new_block(quadratic.SHARE_PLANES), quadratic.lowest_level(below)
    uses_lab = False
    for warp in range(len(kinds)):
        uses_lab |= kinds[warp, 1] == _LAB
    for start in range(0, planes.shape[1], BLOCK):
        load_block(planes, start, source, f32(1))
        direct = is_srgb and _count_outside(source, 3 * BLOCK, f32(0), f32(1)) == 0
        _set(rgb, source, f32(255))
        if uses_lab or not direct:
            _set(lab, source, f32(1))
            decode(lab, curves)
        if not direct:
            multiply(lab, to_srgb)
            _take_exposure(lab, exposure)
            _set(rgb, lab, f32(1))
            linear_to_working(rgb)
        if uses_lab:
            linear_to_lab(lab)
            _set(lab_result, lab, f32(1))
        _set(result, rgb, f32(0 if uses_lab else 1))

        by_formula = len(tables) == 0 or (not direct and _count_outside(rgb, 3 * BLOCK, low, _LARGEST) > 0)
        if len(tables):
            quadratic.locate(rgb, below, offsets, node_shares)

        total[:BLOCK] = 0
        ready = -1  # the warp whose displacement waits in the second half of `sums`
        for warp in range(len(kinds)):
            look, space, kind, alike = kinds[warp]
            if len(weights):
                load_block(weights[look : look + 1], start, share, gains[look])
            else:
                share[:BLOCK] = gains[look]
            if _count_outside(share, BLOCK, f32(0), f32(0)):
                displacement = sums[3 * BLOCK :] if warp == ready else sums
                if by_formula and warp != ready:
                    colours, ready = lab if space == _LAB else rgb, warp + 1 if alike else -1
                    _displace(colours, space, kind, thetas[warp : warp + 1 + alike], epsilons[warp], sums)
                if len(tables):
                    quadratic.interpolate(tables[warp], below, offsets, node_shares, nodes, read)
                    if by_formula:  # a pixel's result must not depend on its neighbours
                        _take_where_outside(read, displacement, rgb, low)
                    displacement = read
                _add_product(lab_result if space == _LAB else result, f32(1), displacement, share)
                for i in range(BLOCK):
                    total[i] += share[i]

        if uses_lab:
            lab_to_linear(lab_result)
            linear_to_working(lab_result)
            for i in range(3 * BLOCK):
                result[i] += lab_result[i]
        if direct:
            _set(sums, result, f32(1 / 255))
        else:
            working_to_linear(result)
            _add_product(sums, f32(0), result, exposure)
            multiply(sums, from_srgb)
            encode(sums, curves)
        _settle(sums, source, total, clamp)
        store_block(sums, planes, start)
