"""The fit request. Looks are remembered palette by palette, so only what has changed is fitted."""

from collections.abc import Callable
from types import SimpleNamespace

from ..client.wire import Message
from ..common.options import FIT_OPTIONS, MAX_PALETTES, check_options
from ..core.fit.sampling import Sample
from ..core.look import Look
from ..core.masks.stacking import Mask
from ..core.recipe import Recipe, named_after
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

    keys = _keys(given, sources, options)
    looks = {key: look for key in keys if (look := _fitted.get(key)) is not None}
    new = {key: index for index, key in enumerate(keys) if key not in looks}
    if new:
        with heavy_work:
            raise_if_abandoned()  # a dragged slider leaves a queue of fits that nobody waits for
            palettes = [
                open_palette(source) if at in new.values() else None for at, source in enumerate(sources)
            ]
            target, cover = _target(given, len(sources))
            fitted = Recipe(target, palettes, given.pins or [], options, cover).looks(only=list(new.values()))
        for key, look in zip(new, fitted, strict=True):
            looks[key] = look
            _fitted.put(key, look)
    named = (named_after(looks[key], source.name) for key, source in zip(keys, sources, strict=True))
    return {"looks": [look.to_dict() for look in named]}, len(new)


def _keys(given: SimpleNamespace, sources: list[SimpleNamespace], options: dict) -> list[bytes]:
    shared = fingerprint([given.target, given.target_region, options, given.pins or []])
    masks = [fingerprint(mask) for mask in given.cover_masks or []]
    keys = []
    for index, source in enumerate(sources):
        share = [index, masks[: index + 1], len(sources) - len(masks)] if masks else None
        keys.append(fingerprint([shared, share, {**vars(source), "name": None}]))
    return keys


def _target(given: SimpleNamespace, count: int) -> tuple[Sample | None, list[Mask]]:
    """The target and its cover masks, both thinned."""
    if given.target is None:
        return None, []
    raster = read_raster(given.target, "The target")
    cover = read_masks(given.cover_masks, count, raster, sampling_step(raster)) if given.cover_masks else []
    return read_sample(raster, given.target_region), cover
