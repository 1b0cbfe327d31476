"""Swatches anywhere in JSON or XML, as Lospec, Coolors, Sketch, Scribus, Android and SVG have them."""

from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from ...common.errors import ColourTransferError
from .models import Rgb, from_cmyk, from_hsb, from_lab, from_levels, without_repeats
from .spelling import is_alpha_first, named_colour, spelt_colour
from .style_sheets import parse_style_sheet

Found = str | Rgb | list[float]  # a word, a colour, or levels whose scale the whole file shows

# What these hold is no colour, even if it reads "facade" or "202401".
LABELS = {"name", "title", "author", "id", "slug", "description", "tags", "date", "version", "label", "url"}
HEX_KEYS = ("hex", "hexcode", "rgb")
SVG_PAINTS = ("fill", "stop-color")
MAX_DEPTH = 32


def colours_in_json(data: Any, text: str, notes: list[str]) -> list[Rgb]:
    return _settle(list(_walk(data, notes, 0)), text)


def colours_in_xml(text: str, notes: list[str]) -> list[Rgb]:
    root = parse_xml(text)
    if _plain(root.tag) == "html":
        raise ColourTransferError("It is a web page; download the palette or picture itself.")
    if _plain(root.tag) == "svg":
        return without_repeats([colour for element in root.iter() for colour in _paints(element)])
    found: list[Found] = []
    for element in root.iter():
        fields: dict[str, Any] = {_plain(key): value for key, value in element.attrib.items()}
        fields |= {
            _plain(child.tag): child.text.strip() for child in element if child.text and not len(child)
        }
        if swatch := _swatch({key: _number(value) for key, value in fields.items() if key != "hex"}, notes):
            found.append(swatch)
        elif _plain(element.tag) not in LABELS:
            words = [value for key, value in element.attrib.items() if _plain(key) not in LABELS]
            found += [word for word in [*words, (element.text or "").strip()] if spelt_colour(word)][:1]
    return _settle(found, text)


def parse_xml(text: str) -> ElementTree.Element:
    if "<!ENTITY" in text:
        raise ColourTransferError("It declares XML entities, which no palette needs.")
    try:
        return ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        if "<html" in text[:2000].lower():
            return ElementTree.Element("html")
        raise ColourTransferError(f"Its XML is cut short or damaged at line {error.position[0]}.") from error


def _walk(value: Any, notes: list[str], depth: int) -> Iterator[Found]:
    if depth > MAX_DEPTH:
        return
    if isinstance(value, str):
        if spelt_colour(value.strip()):
            yield value.strip()
        elif value.startswith("#") and value[1:].isalnum():
            raise ColourTransferError(f"{value[:40]!r} is not a hex colour such as #ff8800.")
    elif isinstance(value, list):
        if len(value) in (3, 4) and all(map(_is_number, value)):
            yield value[:3]
        for item in value:
            name = named_colour(item) if isinstance(item, str) else None
            yield from [name] if name else _walk(item, notes, depth + 1)
    elif isinstance(value, dict):
        fields = {key.lower(): item for key, item in value.items()}
        for key in HEX_KEYS:  # one swatch, whose other entries say the same in other ways
            if found := list(_walk(fields.get(key), notes, depth + 1)):
                yield from found[:1] if isinstance(fields[key], dict) and "value" in fields[key] else found
                return
        if swatch := _swatch(fields, notes):
            yield swatch
            return
        for key, item in fields.items():
            if key not in LABELS or (isinstance(item, str) and item.startswith("#") and spelt_colour(item)):
                yield from _walk(item, notes, depth + 1)


def _swatch(fields: dict[str, Any], notes: list[str]) -> Found | None:
    """A colour that is given channel by channel."""

    def channels(*keys: str) -> list[float]:
        values: list[Any] = [fields.get(key) for key in keys]
        return values if all(map(_is_number, values)) else []

    if levels := channels(*"rgb") or channels("red", "green", "blue"):
        return levels
    if hsb := channels("hue", "saturation", "brightness"):
        return from_hsb(*hsb)
    if lab := channels(*"lab"):
        return from_lab(*lab)
    if inks := channels(*"cmyk"):
        return from_cmyk([ink / 100 for ink in inks], notes)
    if (
        isinstance(inks_in_hex := fields.get("cmyk"), str)
        and len(inks_in_hex) == 9
        and spelt_colour(inks_in_hex)
    ):
        return from_cmyk([ink / 255 for ink in bytes.fromhex(inks_in_hex[1:])], notes)
    if isinstance(tints := fields.get("tints"), str):  # Corel's
        values = [_number(tint) for tint in tints.split(",")]
        model = (str(fields.get("cs")).upper(), len(values)) if all(map(_is_number, values)) else None
        return from_cmyk(values, notes) if model == ("CMYK", 4) else values if model == ("RGB", 3) else None
    return None


def _settle(found: list[Found], text: str) -> list[Rgb]:
    alpha_first = is_alpha_first([item for item in found if isinstance(item, str)], text)
    if alpha_first is None:
        raise ColourTransferError(
            "Its colours of eight digits could be rrggbbaa or aarrggbb: write six digits."
        )
    top = 255 if any(max(item) > 1.01 for item in found if isinstance(item, list)) else 1
    colours = (
        spelt_colour(item, alpha_first)
        if isinstance(item, str)
        else (from_levels(item, top) if isinstance(item, list) else item)
        for item in found
    )
    return [colour for colour in colours if colour]


def _paints(element: ElementTree.Element) -> list[Rgb]:
    """What an SVG element is filled with. The lettering on a sheet of swatches is none of them."""
    if _plain(element.tag) in ("text", "tspan"):
        return []
    if _plain(element.tag) == "style":
        return parse_style_sheet(element.text or "")
    style = (part.partition(":") for part in element.get("style", "").split(";"))
    paints = element.attrib | {key.strip(): value for key, _, value in style}
    return parse_style_sheet(";".join(f"{key}:{paints[key]}" for key in SVG_PAINTS if key in paints))


def _plain(tag: str) -> str:
    return tag.rpartition("}")[2].lower()


def _number(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return text


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e6
