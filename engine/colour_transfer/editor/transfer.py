"""Fits the looks that a document's choices ask for, and previews them."""

from __future__ import annotations

from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Sequence, TypeVar

from ..client.connection import Cancelled
from ..client.engine import Engine
from ..client.pixels import LookData, PaletteSource, Pixels
from ..common.errors import ColourTransferError
from ..common.geometry import fit_step
from ..common.options import FIT_OPTIONS, REGRAIN, STRENGTH
from . import wording
from .blending import Blend, selection_can_limit, stencils
from .choices import FILE, LAYER, SWATCHES, Choices, Palette, Source
from .host import Busy, Entry, Host, Rect
from .menus import name_of
from .moment import Changed, Moment, held
from .paths import file_name, for_display
from .samples import Samples, step_to_fit
from .worker import Task

T = TypeVar("T")

PREVIEW_SIDE = 720
THUMBNAIL_SIDE = 96
_THUMBNAIL_SAMPLE_SIDE = 256


@dataclass(frozen=True)
class Preview:
    """Pictures are 8-bit sRGB RGBA. If there is a `problem`, `after` is `before` and the lists are empty."""

    before: Pixels
    after: Pixels
    thumbnails: Sequence[Pixels | None] = ()  # one for each palette; None for pins alone
    colours: Sequence[Sequence[str]] = ()  # each palette's main colours as "#rrggbb", dark to light
    problem: str = ""


class Transfer:
    """For one thread at a time. It reads the editor, and asks the engine, only for what has changed."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self.engine = Engine()
        self.samples = Samples(host)
        self._answers: dict[str, tuple[Any, Any]] = {}

    @contextmanager
    def at_one_moment(self, task: Task, choices: Choices, wait: bool = False) -> Iterator[Moment]:
        """Whatever is read meanwhile, or was remembered, is of one state. See `moment.held`."""
        with held(self.host, task, choices, wait) as moment:
            self.samples.keep_to(moment.stamps)
            yield moment

    def target(self, task: Task, choices: Choices) -> tuple[Source, Rect]:
        if choices.target is None:
            raise ColourTransferError(wording.NO_TARGET)
        return choices.target, self.samples.bounds(task, choices.target)

    def looks(self, task: Task, entries: Sequence[Entry], choices: Choices) -> list[LookData]:
        if not choices.pins and not any(palette.source for palette in choices.palettes):
            raise ColourTransferError(wording.NOTHING_CHOSEN)
        target, bounds = self.target(task, choices)
        options = {option.name: choices.value(option) for option in FIT_OPTIONS}

        def sample(source: Source) -> Pixels:
            return self._for_fit(task, source, bounds, watch=source != target)

        aligned_to = bounds if options["match"] == "aligned" else None
        return self._remembered(
            "looks",
            self.engine.fit,
            sample(target),
            [self._palette(task, entries, palette, aligned_to) for palette in choices.palettes],
            options,
            choices.pins,
            sample(choices.target_region) if choices.target_region else None,
            [stencil.read(sample) for stencil in stencils(choices)] if choices.cover else None,
        )

    def limited(self, entries: Sequence[Entry], choices: Choices, blend: Blend) -> Blend:
        """`blend`, kept inside the selection if the choices ask for that."""
        if not (choices.within_selection and selection_can_limit(entries, choices)):
            return blend
        return blend.within_selection(*self._remembered("identity", self.engine.fit, None, [PaletteSource()]))

    def preview(self, task: Task, entries: Sequence[Entry], choices: Choices) -> Preview:
        with self.at_one_moment(task, choices):
            preview = self._preview(task, entries, choices)
        self.samples.forget_unused()
        return preview

    def _preview(self, task: Task, entries: Sequence[Entry], choices: Choices) -> Preview:
        target, bounds = self.target(task, choices)

        def sample(source: Source) -> Pixels:
            return self.samples.pixels(task, source, bounds, step_to_fit(bounds, PREVIEW_SIDE))

        small = sample(target)
        before = self._remembered("before", self._display, small)
        try:
            task.on_editor(self.host.check_target, choices)
            # Before the fit, which may fail: it is by their thumbnails that palettes are watched for edits.
            thumbnails = [self._thumbnail(task, entries, *pair) for pair in enumerate(choices.palettes)]
            looks = self.looks(task, entries, choices)
            blend = self.limited(entries, choices, Blend(looks, stencils(choices)))
            strength, regrain = choices.value(STRENGTH), choices.value(REGRAIN)
            masks = blend.read_masks(sample)
            after = self._display(small, looks=blend.looks, masks=masks, strength=strength, regrain=regrain)
        except (Cancelled, Busy, Changed):
            raise
        except ColourTransferError as error:
            return Preview(before, before, problem=for_display(str(error)))
        return Preview(before, after, thumbnails, [look["colours"] for look in looks])

    def _display(self, pixels: Pixels, looks: Sequence[LookData] = (), **settings: Any) -> Pixels:
        data = self.engine.recolour(pixels, looks, display=True, **settings)
        return Pixels(pixels.width, pixels.height, "u8", "RGBA", data)

    def _for_fit(self, task: Task, source: Source, rect: Rect, watch: bool) -> Pixels:
        return self.samples.pixels(task, source, rect, fit_step(rect.width, rect.height), watch)

    def _palette(
        self, task: Task, entries: Sequence[Entry], palette: Palette, aligned_to: Rect | None = None
    ) -> PaletteSource:
        source, name = palette.source, name_of(entries, palette.source)
        if source is None:
            return PaletteSource(name=name)
        if source.kind == FILE:
            return PaletteSource(file=self.samples.file(task, source), name=file_name(source.id))
        if source.kind == SWATCHES:
            return PaletteSource(colours=self.samples.swatches(task, source), name=name)
        rect = self.samples.bounds(task, source)
        if aligned_to and not source.document and rect[2:] != aligned_to[2:]:
            rect = aligned_to  # layers of one document line up on the canvas, whatever their extents
        region = self._for_fit(task, palette.region, rect, watch=True) if palette.region else None
        return PaletteSource(self._for_fit(task, source, rect, watch=False), region, name=name)

    def _thumbnail(self, task: Task, entries: Sequence[Entry], index: int, palette: Palette) -> Pixels | None:
        if palette.source is None:
            return None
        if palette.source.kind == LAYER:
            rect = self.samples.bounds(task, palette.source)
            step = step_to_fit(rect, _THUMBNAIL_SAMPLE_SIDE)
            shown = PaletteSource(self.samples.pixels(task, palette.source, rect, step))
        else:
            shown = self._palette(task, entries, palette)
        return self._remembered(f"thumbnail {index}", self.engine.thumbnail, shown, THUMBNAIL_SIDE)

    def _remembered(self, name: str, function: Callable[..., T], *arguments: Any) -> T:
        """The last answer again if the arguments are equal. Unchanged samples compare at no cost."""
        if name not in self._answers or self._answers[name][0] != arguments:
            self._answers[name] = arguments, function(*arguments)
        return self._answers[name][1]
