"""Everything the user has picked, as one immutable value that is stored in the document."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Mapping, Tuple

from ..common.errors import ColourTransferError
from ..common.options import APPLY_OPTIONS, FIT_OPTIONS, MAX_PALETTES, MAX_PINS, Option, check_options
from .wording import AMOUNT, COVER, INVERT, OUTPUT, WITHIN_SELECTION

FORMAT = "colour-transfer-choices"
VERSION = 1
OPTIONS = FIT_OPTIONS + APPLY_OPTIONS

Colour = Tuple[float, float, float]  # sRGB, nominally 0..1
Pin = Tuple[Colour, Colour]

LAYER, MASK, CHANNEL, SELECTION, SWATCHES, FILE = KINDS = (
    "layer",
    "mask",
    "channel",
    "selection",
    "swatches",
    "file",
)


@dataclass(frozen=True)
class Source:
    """Names something that has colours or coverage.

    `id` is a path for a file, a name for swatches, empty for a selection, and otherwise the host's own,
    which must survive saving and reopening. `document` is empty for the one that holds the choices.
    """

    kind: str
    id: str = ""
    document: str = ""


@dataclass(frozen=True)
class Palette:
    """One palette of the stack. Without a source, the pins work alone.

    Without a mask it shows everywhere: by `amount` if another palette follows it, and otherwise in full.
    """

    source: Source | None = None
    region: Source | None = None
    mask: Source | None = None
    invert: bool = False
    amount: float = AMOUNT.default


@dataclass(frozen=True)
class Choices:
    """Change it with `dataclasses.replace` or the methods below. There is always a first palette."""

    target: Source | None = None
    palettes: tuple[Palette, ...] = (Palette(),)
    target_region: Source | None = None
    cover: bool = COVER.default
    pins: tuple[Pin, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)  # only those that differ from their defaults
    output: str = OUTPUT.default
    within_selection: bool = WITHIN_SELECTION.default

    def value(self, option: Option) -> Any:
        return self.options.get(option.name, option.default)

    def with_option(self, option: Option, value: Any) -> Choices:
        return replace(self, options=_changed_options({**self.options, option.name: value}))

    def with_palette(self, index: int, **changes: Any) -> Choices:
        """A region belongs to its picture, so it is dropped when the source moves to another document."""
        old = self.palettes[index]
        new = replace(old, **changes)
        if new.region and not (
            new.source and new.source.kind == LAYER and new.source.document == new.region.document
        ):
            new = replace(new, region=None)
        return replace(self, palettes=(*self.palettes[:index], new, *self.palettes[index + 1 :]))

    def without_palette(self, index: int) -> Choices:
        return replace(self, palettes=self.palettes[:index] + self.palettes[index + 1 :] or (Palette(),))

    def swapped(self, index: int) -> Choices:
        """Palette `index` and the next trade pictures; the masks stay where they are."""
        upper, lower = self.palettes[index : index + 2]
        half_way = self.with_palette(index, source=lower.source, region=lower.region)
        return half_way.with_palette(index + 1, source=upper.source, region=upper.region)

    def with_pin_replaced(self, index: int, *pins: Pin) -> Choices:
        """With no `pins`, it is removed."""
        return replace(self, pins=(*self.pins[:index], *pins, *self.pins[index + 1 :]))

    def to_json(self) -> str:
        """ASCII only, which is all that a GIMP parasite takes."""
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, separators=(",", ":"))

    @staticmethod
    def from_json(text: str | bytes) -> Choices:
        try:
            data = json.loads(text)
            if data["format"] != FORMAT:
                raise ValueError
            if data["version"] > VERSION:
                raise ColourTransferError("The stored choices were made by a newer Colour Transfer.")
            return _choices(data)
        except ColourTransferError:
            raise
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            raise ColourTransferError("The stored choices are damaged.") from None


def _changed_options(options: Mapping[str, Any]) -> dict[str, Any]:
    values = check_options(options, OPTIONS)
    return {option.name: values[option.name] for option in OPTIONS if values[option.name] != option.default}


def _choices(data: dict[str, Any]) -> Choices:
    palettes, pins = data["palettes"], data["pins"]
    if not 1 <= len(palettes) <= MAX_PALETTES or len(pins) > MAX_PINS:
        raise ValueError
    return Choices(
        target=_source(data["target"]),
        palettes=tuple(map(_palette, palettes)),
        target_region=_source(data["target_region"]),
        cover=COVER.check(data["cover"]),
        pins=tuple((_colour(*before), _colour(*after)) for before, after in pins),
        options=_changed_options(data["options"]),
        output=OUTPUT.check(data["output"]),
        within_selection=WITHIN_SELECTION.check(data["within_selection"]),
    )


def _palette(data: dict[str, Any]) -> Palette:
    source, region, mask = (_source(data[key]) for key in ("source", "region", "mask"))
    return Palette(source, region, mask, INVERT.check(data["invert"]), AMOUNT.check(data["amount"]))


def _source(data: dict[str, Any] | None) -> Source | None:
    if data is None:
        return None
    if data["kind"] not in KINDS or not all(isinstance(text, str) for text in data.values()):
        raise ValueError
    return Source(**data)


def _colour(red: float, green: float, blue: float) -> Colour:
    return float(red), float(green), float(blue)
