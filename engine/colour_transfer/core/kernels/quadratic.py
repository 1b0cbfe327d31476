"""Reads a spline's displacements from a table, closely enough for 16 bits and with no steps.

The table's nodes are the corners and midpoints of quadratic tetrahedra. Those cannot follow the spline's
cusp at each control point, so a node also holds its distance to the nearest one: the error in interpolating
that distance, times the point's weight, is the error to take back. The 125 weights follow the nodes.
"""

import numpy as np
from numba import int64

from .compiler import BLOCK, inline, stage
from .nodes import add_nodes, tetrahedron
from .vector_maths import f32, i32, larger, smaller, use_widest_vectors

CELLS = 32  # from level 0 to 255; each has two steps between nodes along a side
CONTROL_SPACING = 255 / 4
SHARE_PLANES, OFFSET_PLANES = 12, 4


@inline
def lowest_level(below: int) -> f32:
    return f32(below) * f32(-255 / CELLS)


@inline
def _within(level: f32, below: int) -> f32:
    """Also for what is not a number, so that no pixel reads outside the table."""
    return smaller(larger(level, lowest_level(below)), f32(255))


@inline
def _nearest(level: f32) -> f32:
    return larger(np.floor(level * f32(1 / CONTROL_SPACING) + f32(0.5)), f32(0))


@stage
def locate(colours: np.ndarray, below: int, offsets: np.ndarray, shares: np.ndarray) -> None:
    """For working-space colours, in tables that reach `below` cells under level 0.

    Offsets are of the cell, of two half edges from its corner, and of the nearest weight. Shares are those
    of the ten nodes, then the distance to the nearest control point and how much of its cusp to restore.
    """
    use_widest_vectors()
    side, last, start = 2 * (CELLS + below) + 1, f32(CELLS + below - 1), f32(below)
    step_x, step_y, step_z, weights = f32(4 * side * side), f32(4 * side), f32(4), f32(4 * side**3)
    scale, spacing = f32(CELLS / 255), f32(CONTROL_SPACING)
    for i in range(BLOCK):
        r, g, b = (
            _within(colours[i], below),
            _within(colours[BLOCK + i], below),
            _within(colours[2 * BLOCK + i], below),
        )
        x, y, z = r * scale + start, g * scale + start, b * scale + start
        cx, cy, cz = smaller(np.trunc(x), last), smaller(np.trunc(y), last), smaller(np.trunc(z), last)
        (p, q, s, t), first, second = tetrahedron(x - cx, y - cy, z - cz, step_x, step_y, step_z)
        offsets[i] = i32(f32(2) * (cx * step_x + cy * step_y + cz * step_z))
        offsets[BLOCK + i], offsets[2 * BLOCK + i] = i32(first), i32(second)
        shares[i], shares[BLOCK + i] = p * (p + p - f32(1)), q * (q + q - f32(1))
        shares[2 * BLOCK + i], shares[3 * BLOCK + i] = s * (s + s - f32(1)), t * (t + t - f32(1))
        shares[4 * BLOCK + i], shares[5 * BLOCK + i] = f32(4) * p * q, f32(4) * p * s
        shares[6 * BLOCK + i], shares[7 * BLOCK + i] = f32(4) * p * t, f32(4) * q * s
        shares[8 * BLOCK + i], shares[9 * BLOCK + i] = f32(4) * q * t, f32(4) * s * t

        u, v, w = _nearest(r), _nearest(g), _nearest(b)
        r, g, b = r - u * spacing, g - v * spacing, b - w * spacing
        squared = r * r + g * g + b * b
        far = squared * f32(4 / CONTROL_SPACING**2)  # 1 half way to the next control point
        offsets[3 * BLOCK + i] = i32(weights + f32(100) * u + f32(20) * v + f32(4) * w)
        shares[10 * BLOCK + i], shares[11 * BLOCK + i] = np.sqrt(squared), larger(f32(1) - far * far, f32(0))


@stage
def interpolate(
    table: int, below: int, offsets: np.ndarray, shares: np.ndarray, nodes: np.ndarray, sums: np.ndarray
) -> None:
    """Into three planes of `sums`. `nodes` is four planes of scratch."""
    side = 2 * (CELLS + below) + 1
    d = 4 * (side * side + side + 1)
    for i in range(4 * BLOCK):
        nodes[i] = 0
    for i in range(BLOCK):
        o, a, b = int64(offsets[i]), int64(offsets[BLOCK + i]), int64(offsets[2 * BLOCK + i])
        corners = (o, o + 2 * a, o + 2 * b, o + 2 * d, o + a, o + b, o + d, o + a + b, o + a + d, o + b + d)
        own = (
            shares[i],
            shares[BLOCK + i],
            shares[2 * BLOCK + i],
            shares[3 * BLOCK + i],
            shares[4 * BLOCK + i],
            shares[5 * BLOCK + i],
            shares[6 * BLOCK + i],
            shares[7 * BLOCK + i],
            shares[8 * BLOCK + i],
            shares[9 * BLOCK + i],
        )
        add_nodes(table, corners, own, f32(1), nodes, i)
    for i in range(BLOCK):
        error = nodes[4 * i + 3] - shares[10 * BLOCK + i]
        add_nodes(table, (int64(offsets[3 * BLOCK + i]),), (error,), shares[11 * BLOCK + i], nodes, i)
    for i in range(BLOCK):
        sums[i], sums[BLOCK + i], sums[2 * BLOCK + i] = nodes[4 * i], nodes[4 * i + 1], nodes[4 * i + 2]
