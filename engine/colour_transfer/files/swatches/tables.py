"""Swatches in CSV and its relatives, in a column of hex or in one column for each channel."""

import csv
import re
from collections.abc import Sequence

from ...common.errors import ColourTransferError
from ..text import numbered_lines
from .lists import alpha_order
from .models import Rgb, from_cmyk, from_lab, from_levels
from .spelling import HEX, named_colour, spelt_colour

Row = tuple[int, list[str]]

DELIMITERS = ",;\t|"
TITLE_LINES = 8  # that may stand above the heading
HEX_HEADING = re.compile(r"(.*[\W_])?(hex|html)\w*( .*|\W.*)?|(colou?r)?hex")
VAGUE_HEADING = re.compile(r"colou?rs?|(colou?r[\W_]?)?(code|value)|s?rgba?|argb|swatch")
CHANNEL_HEADINGS = {
    "rgb": ("s?r|red", "s?g|green", "s?b|blue"),
    "lab": (r"l\*?", r"a\*?", r"b\*?"),
    "cmyk": ("c|cyan", "m|magenta", "y|yellow", "k|key|black"),
}
TOTAL = re.compile(r"(grand |sub)?total:?|sum|average|mean", re.IGNORECASE)  # a spreadsheet's last row
NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,2})?\s*%?", re.IGNORECASE)


def parse_table(text: str, notes: list[str]) -> list[Rgb] | None:
    """None if the text has no heading that names its colours, and is not rows of three numbers."""
    lines = [
        line for line in numbered_lines(text, trim=False) if not re.match(r"\s*(#\s|//|sep=.$)", line[1])
    ]
    splits = [_rows(lines, delimiter) for delimiter in DELIMITERS]
    for rows in sorted(splits, key=lambda rows: -sum(len(cells) > 1 for _, cells in rows)):
        for place, (_, cells) in enumerate(rows[:TITLE_LINES]):
            if any(map(HEX.fullmatch, cells)):
                break
            body = [row for row in rows[place + 1 :] if row[1] != cells and not TOTAL.fullmatch(row[1][0])]
            if body and (colours := _under_heading(cells, body, text, notes)) is not None:
                return colours
        numbers = [(number, [cell for cell in cells if NUMBER.fullmatch(cell)]) for number, cells in rows]
        has_hex = any(HEX.fullmatch(cell) for _, cells in rows for cell in cells)
        if rows and not has_hex and all(len(cells) == 3 for _, cells in numbers):
            return _from_channels("rgb", numbers, notes)
    return None


def _rows(lines: Sequence[tuple[int, str]], delimiter: str) -> list[Row]:
    reader = csv.reader((line + "\n" for _, line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(lines[reader.line_num - 1][0], [cell.strip().strip("'") for cell in row]) for row in reader]
    except csv.Error:
        return []
    return [row for row in rows if any(row[1])]


def _under_heading(heading: list[str], body: list[Row], text: str, notes: list[str]) -> list[Rgb] | None:
    def column(pattern: str | re.Pattern[str]) -> list[int]:
        return [place for place, cell in enumerate(heading) if re.fullmatch(pattern, cell.lower())]

    def cells_in(places: list[int]) -> list[Row]:
        rows = [(number, [cells[at] if at < len(cells) else "" for at in places]) for number, cells in body]
        return [row for row in rows if any(row[1])]

    def holds_colours(place: int) -> bool:
        return any(spelt_colour(cell) for _, (cell,) in cells_in([place])[:TITLE_LINES])

    for place in filter(holds_colours, column(HEX_HEADING)):
        return _from_words(cells_in([place]), text)
    for model, patterns in CHANNEL_HEADINGS.items():
        places = [column(rf"(?:{pattern})(\s*[(\[].*)?") for pattern in patterns]
        if all(places) and any(NUMBER.fullmatch(cell) for _, cells in body[:2] for cell in cells):
            return _from_channels(model, cells_in([found[0] for found in places]), notes)
    for place in filter(holds_colours, column(VAGUE_HEADING)):
        return _from_words(cells_in([place]), text)
    return None


def _from_words(rows: list[Row], text: str) -> list[Rgb]:
    alpha_first = alpha_order(((number, word) for number, (word,) in rows), text)
    colours = []
    for number, (word,) in rows:
        if not (colour := spelt_colour(word, alpha_first) or named_colour(word)):
            raise ColourTransferError(f"Line {number}, {word[:40]!r}, is not a hex colour such as #ff8800.")
        colours.append(colour)
    return colours


def _from_channels(model: str, rows: list[Row], notes: list[str]) -> list[Rgb]:
    for number, cells in rows:
        if not all(map(NUMBER.fullmatch, cells)):
            raise ColourTransferError(f"Line {number}, {', '.join(cells)[:40]!r}, is not all numbers.")
    values = [[float(cell.rstrip("% ").replace(",", ".")) for cell in cells] for _, cells in rows]
    if model == "lab":
        return [from_lab(*colour) for colour in values]
    per_cent = model == "cmyk" or any("%" in cell for _, cells in rows for cell in cells)
    top = 1 if all(max(colour) <= 1 for colour in values) else 100 if per_cent else 255
    for (number, cells), colour in zip(rows, values, strict=True):
        if min(colour) < 0 or max(colour) > top:
            raise ColourTransferError(f"Line {number}, {', '.join(cells)!r}, is not within 0 to {top}.")
    if model == "cmyk":
        return [from_cmyk([ink / top for ink in inks], notes) for inks in values]
    return [from_levels(levels, top) for levels in values]
