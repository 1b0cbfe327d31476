"""Reads a spline's displacements from a table, closely enough for 16 bits and with no steps.

The table's nodes are the corners and midpoints of quadratic tetrahedra. Those cannot follow the spline's
cusp at each control point, so a node also holds its distance to the nearest one: the error in interpolating
that distance, times the point's weight, is the error to take back. The 125 weights follow the nodes.
"""

import numpy as np
from numba import int64, uintp

from .compiler import BLOCK, inline, stage
from .nodes import fourth, node_at, nothing, plus, store_node, tetrahedron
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
    tables: np.ndarray,
    below: int,
    offsets: np.ndarray,
    shares: np.ndarray,
    scales: np.ndarray,
    nodes: np.ndarray,
) -> None:
    """Each pixel's node: the sum of its displacements in the tables, each times its own plane of scales."""
    side, sums = 2 * (CELLS + below) + 1, nodes.ctypes.data
    d = 4 * (side * side + side + 1)
    for i in range(BLOCK):
        a, b, total = int64(offsets[BLOCK + i]), int64(offsets[2 * BLOCK + i]), nothing()
        steps = (0, 2 * a, 2 * b, 2 * d, a, b, d, a + b, a + d, b + d)
        for which in range(len(tables)):
            cell = tables[which] + uintp(4 * offsets[i])
            node = other = nothing()  # two sums, since each addition waits for the one before
            for k in range(5):
                node = plus(node, shares[k * BLOCK + i], node_at(cell, steps[k]))
                other = plus(other, shares[(5 + k) * BLOCK + i], node_at(cell, steps[5 + k]))
            node = plus(node, f32(1), other)
            error = (fourth(node) - shares[10 * BLOCK + i]) * shares[11 * BLOCK + i]
            node = plus(node, error, node_at(tables[which], offsets[3 * BLOCK + i]))
            total = plus(total, scales[which * BLOCK + i], node)
        store_node(sums, 4 * i, total)
