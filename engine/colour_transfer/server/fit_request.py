"""The fit request. Looks are remembered palette by palette, so only what has changed is fitted."""

from collections.abc import Callable
from types import SimpleNamespace

import numpy as np

from ..client.wire import Message
from ..common.options import FIT_OPTIONS, MAX_PALETTES, check_options
from ..core.fit.fitting import Sample, fit_all
from ..core.look import Look
from ..core.masks.stacking import coverage, stack_weights
from .cache import Cache, fingerprint
from .fields import check_count, read_fields
from .palette_fields import heavy_work, open_palette, read_sample, read_source, sampling_step
from .rasters import read_masks, read_raster

_fitted: Cache[Look] = Cache(256)


def fit(fields: Message, raise_if_abandoned: Callable[[], None]) -> tuple[Message, int]:
    """The reply, and how many of its looks were not remembered."""
    given = read_fields(
        fields,
        "A fit request",
        target=dict | None,
        palettes=list,
        options=dict | None,
        pins=list | None,
        target_region=dict | None,
        cover_masks=list | None,
    )
    check_count(given.palettes, MAX_PALETTES, "palettes")
    sources = [read_source(palette) for palette in given.palettes]
    options = check_options(given.options or {}, FIT_OPTIONS)
    pins = given.pins or []

    keys = _keys(given, sources, options)
    looks = {key: look for key in keys if (look := _fitted.get(key)) is not None}
    new = {key: index for index, key in enumerate(keys) if key not in looks}
    if new:
        with heavy_work:
            raise_if_abandoned()  # a dragged slider leaves a queue of fits that nobody waits for
            targets = _targets(given, len(sources))
            palettes = [open_palette(sources[index]) for index in new.values()]
            fitted = fit_all([targets[index] for index in new.values()], palettes, pins, **options)
        for key, look in zip(new, fitted, strict=True):
            looks[key] = look
            _fitted.put(key, look)
    named = (_named(looks[key], source.name) for key, source in zip(keys, sources, strict=True))
    return {"looks": [look.to_dict() for look in named]}, len(new)


def _keys(given: SimpleNamespace, sources: list[SimpleNamespace], options: dict) -> list[bytes]:
    shared = fingerprint([given.target, given.target_region, options, given.pins or []])
    masks = [fingerprint(mask) for mask in given.cover_masks or []]
    keys = []
    for index, source in enumerate(sources):
        share = [index, masks[: index + 1], len(sources) - len(masks)] if masks else None
        keys.append(fingerprint([shared, share, {**vars(source), "name": None}]))
    return keys


def _targets(given: SimpleNamespace, count: int) -> list[Sample | None]:
    """What each palette is fitted to."""
    if given.target is None:
        return [None] * count
    raster = read_raster(given.target, "The target")
    whole = read_sample(raster, given.target_region)
    if not given.cover_masks:
        return [whole] * count
    masks = read_masks(given.cover_masks, count, raster, sampling_step(raster))
    sampled = np.ones(whole.pixels.shape[:2], np.float32) if whole.region is None else coverage(whole.region)
    visible = whole.pixels[..., 3] > 0 if whole.pixels.shape[2] == 4 else True
    # A palette that covers nothing yet is fitted to the whole, ready for the mask to be painted.
    return [
        Sample(whole.pixels, whole.profile, share) if (share * visible).any() else whole
        for share in (weights * sampled for weights in stack_weights(masks, count))
    ]


def _named(look: Look, name: str | None) -> Look:
    """A saved look keeps its own name."""
    return look.named(name) if name and not look.name else look
