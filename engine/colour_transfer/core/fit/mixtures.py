"""The Gaussian mixtures that stand for a target and a palette."""

from typing import NamedTuple

import numpy as np

from ..colour.convert import to_space
from ..parallel import parallel_map
from . import clustering, shading
from .presets import Settings
from .sampling import Cloud, Sample, colour_cloud, shrunk_cloud

_WATCHED_COLOURS = 320


class Mixtures(NamedTuple):
    """The first three are in the fitting space."""

    target: Cloud
    palette: Cloud
    watched: Cloud  # the target in finer detail and weighted by area, for the safeguards
    palette_colours: Cloud  # all of them, in the working space
    finest_width: float  # levels; any finer, and a dull target shrinks into one colour of a vivid palette
    stiffening: float  # of the penalties, since thin lines of tints and shades pull hard enough to posterise


def build_mixtures(target: Sample, palette: Sample | np.ndarray, settings: Settings) -> Mixtures:
    """The palette is a picture, or N x 3 working-space swatches."""
    space = settings.basis.space
    picture = palette if isinstance(palette, Sample) else None

    def read(source: Sample | np.ndarray, role: str) -> tuple[Cloud, Cloud]:
        if not isinstance(source, Sample):
            return Cloud.of(source), Cloud.of(source)
        cloud = (colour_cloud if settings.safeguards else shrunk_cloud)(source, role)
        return cloud, clustering.temper(cloud) if settings.safeguards else cloud

    (whole_target, ours), (whole_palette, theirs) = parallel_map(
        lambda job: read(*job), [(target, "target"), (palette, "palette")]
    )
    shaded = 0.0
    if settings.safeguards or picture is None:  # the paper preset takes any picture as it is
        theirs, shaded = shading.with_shading(theirs, ours, picture is not None)
        picture = None if shaded else picture

    def watch() -> Cloud:
        found = clustering.min_variance(whole_target, _WATCHED_COLOURS if settings.safeguards else 1)
        return Cloud(to_space(found.colours, space), found.weights)

    def centres() -> list[Cloud]:
        return [_centres(target, "target", ours, settings), _centres(picture, "palette", theirs, settings)]

    if settings.clustering in ("kmeans", "mean-shift"):  # too slow to take a thread from the pool
        (watched,), found = [watch()], centres()
    else:
        (watched,), found = parallel_map(lambda job: job(), [lambda: [watch()], centres])
    finest_width = 0.8 * (_spread(theirs) - 2.5 * _spread(ours))
    return Mixtures(found[0], found[1], watched, whole_palette, finest_width, 1 + 2 * shaded)


def _spread(cloud: Cloud) -> float:
    """The root-mean-square distance from the mean colour."""
    return float(np.sqrt((cloud.weights @ (cloud.colours - cloud.weights @ cloud.colours) ** 2).sum()))


def _centres(picture: Sample | None, role: str, cloud: Cloud, settings: Settings) -> Cloud:
    """The paper weights all centres equally. Mean Shift needs positions, which swatches lack."""
    space = settings.basis.space
    if settings.clustering == "mean-shift" and picture is not None:
        found = clustering.mean_shift(picture, role, space)
        found = Cloud.of(found.colours, found.weights ** (1 - clustering.TEMPERING))
    else:
        method = clustering.BY_COLOUR.get(settings.clustering, clustering.min_variance)
        found = method(Cloud(to_space(cloud.colours, space), cloud.weights), settings.clusters)
    return found if settings.safeguards else Cloud.of(found.colours)
