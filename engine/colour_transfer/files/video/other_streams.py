"""Carrying a video's sound, subtitles and attachments over to its recoloured copy."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import av

from .encoders import plays_in
from .subtitles import TEXT_CODECS, ConvertedSubtitles

# Facts about the old encoding, which players would show as if they were the new one's.
STALE_METADATA = (
    "encoder",
    "duration",
    "bps",
    "number_of_",
    "_statistics_",
    "alpha_mode",
    "major_brand",
    "minor_version",
    "compatible_brands",
)
OPUS_RATE = 48000
AAC_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 64000, 88200, 96000)


def still_true(metadata: dict[str, str]) -> dict[str, str]:
    return {key: value for key, value in metadata.items() if not key.lower().startswith(STALE_METADATA)}


class OtherStreams:
    """Copied where the container allows; otherwise sound and text are converted, and the rest left out."""

    def __init__(self, source: Any, video_index: int, output: Any, path: Path) -> None:
        self._output = output
        self._copied: dict[int, Any] = {}
        self._encoded: dict[int, Any] = {}
        self._subtitles: dict[int, ConvertedSubtitles] = {}
        self.notes: list[str] = []
        for stream in source.streams:
            # The muxer makes timecode and chapter tracks afresh from the metadata.
            if stream.index != video_index and stream.type != "data":
                self._add(stream, path)

    def write(self, packet: av.Packet) -> None:
        index = packet.stream.index
        if index in self._copied:
            packet.stream = self._copied[index]
            self._output.mux(packet)
        elif index in self._encoded:
            with suppress(av.InvalidDataError):  # a recording may start or stop within a packet
                for frame in packet.decode():
                    self._output.mux(self._encoded[index].encode(frame))
        elif index in self._subtitles:
            self._subtitles[index].write(packet)

    def finish(self) -> None:
        for stream in self._encoded.values():
            self._output.mux(stream.encode(None))
        for subtitles in self._subtitles.values():
            subtitles.finish()

    def _add(self, stream: Any, path: Path) -> None:
        container = self._output.format.name
        if stream.type == "attachment":
            fits = container == "matroska"
        else:
            fits = stream.type != "video" and stream.codec_context is not None
            fits = fits and plays_in(self._output, stream.codec_context.codec)
        silent = stream.type == "audio" and not (stream.codec_context and stream.codec_context.channels)
        if fits and not silent:
            copy = self._copied[stream.index] = self._output.add_stream_from_template(stream)
        elif stream.type == "audio" and not silent:
            sound = stream.codec_context
            name, rate = (
                ("libopus", OPUS_RATE)
                if container == "webm"
                else ("aac", sound.rate if sound.rate in AAC_RATES else OPUS_RATE)
            )
            layout = f"{sound.channels}c"  # the usual layout for that many channels
            copy = self._encoded[stream.index] = self._output.add_stream(name, rate, layout=layout)
            copy.codec_context.bit_rate = 96_000 * sound.channels
            self.notes.append(f"{path} cannot hold the sound as it was, so that is encoded again.")
        elif stream.type == "subtitle" and stream.codec_context and stream.codec_context.name in TEXT_CODECS:
            self._subtitles[stream.index] = ConvertedSubtitles(stream, self._output)
            copy = self._subtitles[stream.index].stream
            if stream.codec_context.name in ("ass", "ssa"):
                self.notes.append(
                    f"{path} cannot hold the subtitles' layout, so they are converted to simple text."
                )
        else:
            self.notes.append(f"{path} leaves out the {stream.type} stream numbered {stream.index}.")
            return
        copy.metadata.update(still_true(stream.metadata))
        copy.disposition = stream.disposition
