"""Gives a look back the colours that must not change: skin, ink and paper."""

import numpy as np

from ..colour.convert import to_space
from ..look import sum_warps
from ..recolour.evaluate import shortfall
from ..warp import Basis, Warp, Warps
from . import penalties
from .pins import _locality
from .sampling import Cloud


def keep_colours(
    warps: Warps, basis: Basis, target: Cloud | None, skin: Cloud | None, amount: float, black_and_white: bool
) -> Warps:
    groups = [] if skin is None else [(skin.colours, amount)]
    if black_and_white:
        groups.append((np.array([[0.0] * 3, [255.0] * 3]), 1))
    for colours, share in groups:
        whitener = penalties.whitener(_locality(basis, colours), basis)
        rows = basis.features(to_space(colours, basis.space)) @ whitener
        covariance = rows @ rows.T
        goals = shortfall(warps, basis.space, colours, colours)
        theta = whitener @ rows.T @ np.linalg.solve(covariance + np.diag(1e-3 * np.diag(covariance)), goals)
        warps = sum_warps([(1.0, warps), (share, (Warp.of(basis, theta),))])
    return warps
