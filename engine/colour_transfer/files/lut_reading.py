"""LUTs as palettes: .cube files, and the look that follows a LUT.

A .cube is as Adobe's Cube LUT Specification 1.0 has it, or as Resolve writes it, with a 1D and a 3D table.
"""

import base64
import re
import zlib
from contextlib import suppress
from pathlib import PurePath
from typing import BinaryIO, NamedTuple

import numpy as np

from ..common.errors import ColourTransferError
from ..core.look import Look
from .text import numbered_lines, read_text

MAX_CUBE_BYTES = 128 * 2**20
MAX_SIZES = {"LUT_1D_SIZE": 65536, "LUT_3D_SIZE": 256}
# Our exports name the profile that they are for, unless it is sRGB: as comments, or as a PNG's text.
PROFILE_KEYWORD = "Colour Transfer profile"
MAX_PROFILE_BYTES = 2**16
KEYWORD_OR_COMMENT = re.compile(r"^[^\S\n]*(?!nan\b|inf)[a-z_][^\n]*|#[^\n]*", re.IGNORECASE | re.MULTILINE)
CLOSE_ENOUGH_DB = 45


class Table(NamedTuple):
    """N x 3 for a curve in each channel, or N x N x N x 3 by blue, green and red; over `low` to `high`."""

    values: np.ndarray
    low: np.ndarray = np.zeros(3)
    high: np.ndarray = np.ones(3)

    def at(self, colours: np.ndarray) -> np.ndarray:
        last = len(self.values) - 1
        places = ((colours - self.low) / (self.high - self.low)).clip(0, 1) * last
        below = np.minimum(places.astype(int), last - 1)
        shares = np.stack([1 - (places - below), places - below])
        if self.values.ndim == 2:
            return sum(shares[step] * self.values[below + step, range(3)] for step in (0, 1))  # type: ignore[return-value]
        result = np.zeros(colours.shape)
        for corner in np.ndindex(2, 2, 2):
            red, green, blue = (below + corner).T
            result += shares[corner, :, range(3)].prod(axis=0)[:, None] * self.values[blue, green, red]
        return result


class Lut(NamedTuple):
    tables: tuple[Table, ...]  # applied in turn
    profile: bytes | None = None

    def at(self, colours: np.ndarray) -> np.ndarray:
        for table in self.tables:
            colours = table.at(colours)
        return colours


def look_of_lut(lut: Lut, name: str, notes: list[str]) -> Look:
    from ..core.fit.from_lut import follow_lut  # loads the kernels

    look, errors = follow_lut(lut.at, len(lut.tables[-1].values), lut.profile)
    if np.mean((errors / 255) ** 2) > 10 ** (-CLOSE_ENOUGH_DB / 10):
        notes.append(
            f"A look is smoother than the LUT {name}: it differs from it by {np.abs(errors).mean():.1f} "
            f"levels of 255 on average, and by up to {np.abs(errors).max():.0f}."
        )
    return look.named(PurePath(name).stem)


def read_cube(stream: BinaryIO) -> Lut:
    text = re.sub(r"\r+\n?", "\n", read_text(stream, MAX_CUBE_BYTES) or "")
    lines = KEYWORD_OR_COMMENT.findall(text)
    words = (line.partition("#")[0].split() for line in lines)
    keywords = {keyword.upper(): values for keyword, *values in filter(None, words)}
    curves, side = (_size(keywords, keyword) for keyword in MAX_SIZES)
    rows = _rows(KEYWORD_OR_COMMENT.sub("", text))
    if len(rows) != curves + side**3 or not len(rows):
        cause = "is cut short" if len(rows) < curves + side**3 else "is damaged"
        raise ColourTransferError(
            f"The LUT {cause}: it has {len(rows)} rows, and its size needs {curves + side**3}."
        )
    tables = [Table(rows[:curves], *_domain(keywords, "1D", first=True))] if curves else []
    if side:
        tables.append(Table(rows[curves:].reshape(side, side, side, 3), *_domain(keywords, "3D", not curves)))
    marker = f"# {PROFILE_KEYWORD} "
    return Lut(
        tuple(tables),
        unpack_profile("".join(line[len(marker) :] for line in lines if line.startswith(marker))),
    )


def pack_profile(profile: bytes) -> str:
    return base64.b64encode(zlib.compress(profile)).decode() if len(profile) <= MAX_PROFILE_BYTES else ""


def unpack_profile(text: str) -> bytes | None:
    with suppress(ValueError, zlib.error):
        return zlib.decompressobj().decompress(base64.b64decode(text), MAX_PROFILE_BYTES) or None
    return None


def _size(keywords: dict[str, list[str]], keyword: str) -> int:
    if keyword not in keywords:
        return 0
    size = " ".join(keywords[keyword])
    if not re.fullmatch(r"\d{1,6}", size) or not 2 <= int(size) <= MAX_SIZES[keyword]:
        raise ColourTransferError(f"Its {keyword}, {size[:20]!r}, is not from 2 to {MAX_SIZES[keyword]}.")
    return int(size)


def _rows(text: str) -> np.ndarray:
    """Some writers use the decimal comma of the user's language."""
    text = text.replace(",", " " if "." in text else ".")
    if not text.strip():
        return np.zeros((0, 3))
    with suppress(ValueError):
        rows = np.loadtxt(text.splitlines(), np.float32, ndmin=2)
        if rows.shape[1] == 3 and np.isfinite(rows).all():
            return rows
    for number, line in numbered_lines(text):
        if len(_numbers(line.split())) != 3:
            raise ColourTransferError(f"Line {number}, {line[:40]!r}, is not three numbers.")
    raise ColourTransferError("The LUT's numbers cannot be read.")


def _numbers(words: list[str]) -> np.ndarray:
    with suppress(ValueError):
        numbers = np.array([float(word.replace(",", ".")) for word in words])
        if (np.abs(numbers) < 1e30).all():
            return numbers
    return np.zeros(0)


def _domain(keywords: dict[str, list[str]], kind: str, first: bool) -> tuple[np.ndarray, np.ndarray]:
    if ends := keywords.get(f"LUT_{kind}_INPUT_RANGE"):
        low, high = _numbers(ends[:1] * 3), _numbers(ends[1:] * 3)
    else:
        stated = keywords if first else {}
        low, high = (
            _numbers(stated.get("DOMAIN_MIN", ["0"] * 3)),
            _numbers(stated.get("DOMAIN_MAX", ["1"] * 3)),
        )
    if len(low) != 3 or len(high) != 3 or not (low + 1e-9 < high).all():
        raise ColourTransferError("The LUT's domain is not a range from low to high.")
    return low, high
