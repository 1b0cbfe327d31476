"""Reading an animated GIF, WebP or PNG as a clip of whole frames. It needs no PyAV."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from statistics import median
from typing import Any, BinaryIO, Self

import imagecodecs
import numpy as np

from ...common.disk import naming
from ..kinds import kind_of
from ..pictures.picture import check_size, decoding, model_of
from ..pictures.reading import decoder_of, stood_upright, to_picture
from .frames import Frame, Moment

# Browsers show a frame of 10 ms or less for this long.
SHORTEST_MS, UNSTATED_MS = 10, 100
ANIMATED_WEBP = re.compile(rb"RIFF....WEBPVP8X....(.)", re.DOTALL)
WEBP_ANIMATION_FLAG = 2
HEADER_BYTES = 2**20


def is_animation(stream: BinaryIO) -> bool:
    start = stream.read(HEADER_BYTES)
    stream.seek(0)
    if match := ANIMATED_WEBP.match(start):
        return bool(match[1][0] & WEBP_ANIMATION_FLAG)
    if start.startswith(b"\x89PNG"):
        return int.from_bytes(start.partition(b"IDAT")[0].partition(b"\0\0\0\x08acTL")[2][:4]) > 1
    animated = False
    if start.startswith(b"GIF8"):
        with suppress(Exception):  # damage is reported when the file is read
            animated = _open("gif", stream).is_animated
        stream.seek(0)
    return animated


class Animation:
    """`durations` are in milliseconds, as stored. `plays` is 0 for ever. The rest is as for a Clip."""

    def __init__(self, data: bytes, name: str, profile: bytes | None = None, managed: bool = True) -> None:
        kind = kind_of(io.BytesIO(data))
        assert kind is not None
        self._data, self._name, self._kind, self._profile, self._managed = data, name, kind, profile, managed
        with naming(name), decoding(kind.name):
            self._first = replace(decoder_of(kind).decode(io.BytesIO(data)), more_frames=False)
            self._image = _open(kind.reader, io.BytesIO(data))
            self.is_gif = kind.reader == "gif"
            loops = self._image.info.get("loop")
            # A GIF counts its repeats, and the others their plays.
            self.plays = 1 if loops is None else loops + (self.is_gif and loops > 0)
            self._hidden = int(
                self._image.info.get("default_image", False)
            )  # shown only where PNGs are still
            self.durations: list[float] = []
            self._has_alpha = False
            for number in range(self._image.n_frames - self._hidden):
                self._has_alpha |= bool(self._decode(number)[..., 3].min() < 255)
                self.durations.append(self._image.info.get("duration") or 0)
            # Pillow would cut these to 8 bits.
            self._deep = imagecodecs.apng_decode(data) if self._first.samples.itemsize > 1 else None
        self.shown_ms = [round(ms) if ms > SHORTEST_MS else UNSTATED_MS for ms in self.durations]
        self.timeline = [ms / 1000 for ms in accumulate(self.shown_ms[:-1], initial=0)]
        self.rate = 1000 / Fraction(median(self.shown_ms))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """It holds no file open."""

    def spread(self, count: int) -> list[int]:
        total = len(self.timeline)
        return np.linspace(0, total - 1, min(count, total)).round().astype(int).tolist()

    def contents(self) -> Iterator[Frame]:
        return map(self.frame_at, range(len(self.timeline)))

    def frame_at(self, number: int) -> Frame:
        with naming(self._name), decoding(self._kind.name):
            if self._deep is None:
                samples = self._decode(number)[..., : 3 + self._has_alpha]
            else:
                samples = np.atleast_3d(self._deep[number + self._hidden]).copy()
            if self._first.metadata.narrow_range:
                samples = decoder_of(self._kind).widen_range(samples)
            stored = stood_upright(replace(self._first, samples=samples, model=model_of(samples)))
            if not self._managed:
                stored = replace(stored, profile=None)
            picture = to_picture(stored, self._name, self._profile)
        return Frame(picture, self._name, Moment(number, self.timeline))

    def _decode(self, number: int) -> np.ndarray:
        if number + self._hidden < self._image.tell():
            self._image = _open(self._kind.reader, io.BytesIO(self._data))
        self._image.seek(number + self._hidden)
        check_size(*self._image.size)
        return np.array(self._image.convert("RGBA"))


def _open(reader: str, stream: BinaryIO) -> Any:
    from PIL import GifImagePlugin, PngImagePlugin, WebPImagePlugin

    from ..pictures.formats import pillow  # noqa: F401  (it sets the limit of pixels)

    classes = {"gif": GifImagePlugin.GifImageFile, "png": PngImagePlugin.PngImageFile}
    return classes.get(reader, WebPImagePlugin.WebPImageFile)(stream)
