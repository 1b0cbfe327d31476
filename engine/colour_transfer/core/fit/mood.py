"""The look at full mood: optimal transport between the pictures' colours, weighted by area."""

import numpy as np

from ..colour.convert import from_space, to_space
from ..warp import Warp
from . import penalties
from .clustering import min_variance
from .mixtures import Mixtures
from .presets import Settings
from .sampling import Cloud


def fit_mood(mixtures: Mixtures, settings: Settings) -> Warp:
    basis = settings.basis
    target, palette = (min_variance(c, 192) for c in (mixtures.target_colours, mixtures.palette_colours))
    ours, theirs = to_space(target.colours, "lab"), to_space(palette.colours, "lab")
    a, b = (x - c.weights @ x for x, c in ((ours, target), (theirs, palette)))
    spreads = [np.sqrt(c.weights @ (x**2).sum(axis=1)) + 1 for x, c in ((a, target), (b, palette))]
    affinity = np.exp(-((a[:, None] / spreads[0] - b / spreads[1]) ** 2).sum(axis=2) / 0.1) + 1e-30
    demand = np.ones(len(b))
    for _ in range(40):
        demand = palette.weights / ((target.weights / (affinity @ demand)) @ affinity)
    goals = (affinity * demand) @ theirs / (affinity @ demand)[:, None]
    goals = to_space(from_space(goals, "lab"), basis.space)
    cloud = Cloud(to_space(target.colours, basis.space), target.weights)
    stiffness = 200 * settings.gentleness * penalties.LEVEL[basis.space] ** 2
    strain = stiffness * (penalties.strain(basis, cloud) + 0.1 * penalties.strain_everywhere(basis))
    scaling = np.zeros((len(strain), 3))
    scaling[1:4] = (np.clip(spreads[1] / spreads[0], 0.3, 2) - 1) * np.eye(3)
    whitener = penalties.whitener(penalties.mean_square(basis, cloud) + strain, basis)
    pull = basis.features(cloud.colours).T @ (cloud.weights[:, None] * (goals - cloud.colours))
    return Warp.of(basis, whitener @ (whitener.T @ (pull + strain @ scaling)))
