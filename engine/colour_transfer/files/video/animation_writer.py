"""Writing an animated GIF, WebP or PNG, with the timing of the animation that it was made from."""

import struct
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import BinaryIO

from PIL import Image

from ...common.errors import ColourTransferError
from ..pictures import writing
from ..pictures.formats import gif, pillow, png
from ..pictures.picture import MAX_PIXELS, Picture
from .animation import Animation
from .frames import Frame

MOST_PLAYS = 65535
_LARGEST_TERM = 65535  # of the fraction that is a PNG frame's delay


def write_animation(path: Path, frames: Iterable[Frame], source: Animation, quality: int | None) -> list[str]:
    """Returns notes on what the format could not keep."""
    capacity = writing.output_format(path)
    notes: list[str] = []

    def prepared() -> Iterator[Picture]:
        for frame in frames:
            picture, losses = writing.prepare(path, frame.picture, capacity)
            notes.extend(losses)
            # GIF and WebP are encoded from all their frames at once.
            if (
                capacity is not writing.PNG
                and picture.pixels[..., 0].size * len(source.timeline) > 2 * MAX_PIXELS
            ):
                raise ColourTransferError(f"Cannot write {path}: so long an animation needs .png or a video.")
            yield picture

    plays = min(source.plays, MOST_PLAYS)
    with writing.encoding_into(path) as stream:
        if capacity is writing.PNG:
            _write_png(prepared(), stream, source.shown_ms, plays)
        elif capacity is writing.GIF:
            repeats = {} if plays == 1 else {"loop": max(plays - 1, 0)}
            gif.write_frames(
                [picture.pixels for picture in prepared()], stream, duration=_centiseconds(source), **repeats
            )
        else:
            first, *rest = prepared()
            quality = writing.quality_for(first, capacity, quality or (100 if source.is_gif else None))
            others = [Image.fromarray(picture.pixels) for picture in rest]
            options = {"lossless": True} if quality == 100 else {"quality": quality}
            pillow.save(
                first,
                stream,
                "WEBP",
                save_all=True,
                append_images=others,
                duration=source.shown_ms,
                loop=plays,
                **options,
            )
    return list(dict.fromkeys(notes))


def _centiseconds(source: Animation) -> list[float]:
    """A GIF's durations, in milliseconds, rounded so that the errors do not add up."""
    if source.is_gif:
        return source.durations
    ends = [round(100 * start + ms / 10) for start, ms in zip(source.timeline, source.shown_ms, strict=True)]
    return [10 * max(end - start, 2) for start, end in zip([0, *ends], ends, strict=False)]


def _write_png(pictures: Iterable[Picture], stream: BinaryIO, durations: list[int], plays: int) -> None:
    """Every frame whole, in place of the one before. Pillow would lose the depth and the colour tags."""
    order = count()
    for number, (picture, milliseconds) in enumerate(zip(pictures, durations, strict=True)):
        chunks = list(
            png.chunks_of(png.encode(picture if number == 0 else Picture(picture.pixels)), pixels=True)
        )
        if number == 0:
            stream.write(
                png.SIGNATURE + b"".join(png.chunk(kind, body) for kind, body in chunks if kind != b"IDAT")
            )
            stream.write(png.chunk(b"acTL", struct.pack(">II", len(durations), plays)))
        height, width = picture.pixels.shape[:2]
        delay = (
            Fraction(milliseconds, 1000) if milliseconds <= _LARGEST_TERM else Fraction(milliseconds // 1000)
        )
        control = struct.pack(">III8xHH2x", next(order), width, height, *delay.as_integer_ratio())
        pixels = b"".join(body for kind, body in chunks if kind == b"IDAT")
        stream.write(png.chunk(b"fcTL", control))
        stream.write(
            png.chunk(b"fdAT", next(order).to_bytes(4) + pixels) if number else png.chunk(b"IDAT", pixels)
        )
    stream.write(png.chunk(b"IEND", b""))
