"""Subtitles in a form of text that a container cannot hold, converted to the one that it can."""

from fractions import Fraction
from typing import Any

import av
from av.subtitles.subtitle import SubtitleSet

TEXT_CODECS = ("ass", "ssa", "subrip", "srt", "text", "webvtt", "mov_text", "microdvd", "subviewer", "sami")
ENCODERS = {"mp4": "mov_text", "mov": "mov_text", "webm": "webvtt", "matroska": "ass"}
MILLISECOND = Fraction(1, 1000)


class ConvertedSubtitles:
    """FFmpeg decodes every form of text to ASS, and encodes every form from it."""

    def __init__(self, source: Any, output: Any) -> None:
        self._decoder, self._output = source.codec_context, output
        self._decoder.open(strict=False)
        self.stream = output.add_stream(ENCODERS[output.format.name])
        self.stream.time_base = self.stream.codec_context.time_base = MILLISECOND
        self.stream.codec_context.subtitle_header = self._decoder.subtitle_header
        self._one_at_a_time = self.stream.codec_context.name == "mov_text"
        self._showing: list[tuple[int, bytes]] = []  # each line's end and its ASS event
        self._now = 0

    def write(self, packet: av.Packet) -> None:
        if packet.pts is None or (decoded := self._decoder.decode2(packet)) is None:
            return
        start, length = (
            round(ticks * packet.time_base / MILLISECOND) for ticks in (packet.pts, packet.duration or 0)
        )
        events = [bytes(part.ass) for part in decoded if part.dialogue.strip()]
        if not self._one_at_a_time:
            for event in events:
                self._mux(event, start, start + length)
            return
        self._advance(start)
        self._showing += [(start + length, event) for event in events if length]

    def finish(self) -> None:
        self._advance(max((end for end, _ in self._showing), default=0))

    def _advance(self, until: int) -> None:
        """MP4 shows one subtitle at a time, so lines that overlap are joined for as long as they do."""
        while self._showing and self._now < until:
            end = min(until, *(end for end, _ in self._showing))
            first, *others = (event for _, event in self._showing)
            self._mux(b"\\N".join([first, *(event.split(b",", 8)[-1] for event in others)]), self._now, end)
            self._showing, self._now = [line for line in self._showing if line[0] > end], end
        self._now = max(self._now, until)

    def _mux(self, event: bytes, start: int, end: int) -> None:
        self._output.start_encoding()
        packet = self.stream.codec_context.encode_subtitle(SubtitleSet.create(event, 0, end - start))
        packet.stream, packet.time_base = self.stream, MILLISECOND
        packet.pts, packet.dts, packet.duration = start, start, end - start
        self._output.mux(packet)
