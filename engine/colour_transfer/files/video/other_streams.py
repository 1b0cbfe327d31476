"""Carrying a video's sound, subtitles and attachments over to its recoloured copy."""

from pathlib import Path
from typing import Any

import av

from .encoders import plays_in

OPUS_RATE = 48000


class OtherStreams:
    """Copied untouched where the container allows; otherwise sound is encoded again and the rest left out."""

    def __init__(self, source: Any, video_index: int, output: Any, path: Path) -> None:
        self._output = output
        self._copied: dict[int, Any] = {}
        self._encoded: dict[int, Any] = {}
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
            for frame in packet.decode():
                self._output.mux(self._encoded[index].encode(frame))

    def finish(self) -> None:
        for stream in self._encoded.values():
            self._output.mux(stream.encode(None))

    def _add(self, stream: Any, path: Path) -> None:
        container = self._output.format.name
        if stream.type == "attachment":
            fits = container == "matroska"
        else:
            fits = stream.type != "video" and stream.codec_context is not None
            fits = fits and plays_in(self._output, stream.codec_context.codec)
        if fits:
            copy = self._copied[stream.index] = self._output.add_stream_from_template(stream)
        elif stream.type == "audio" and (sound := stream.codec_context):
            name, rate = ("libopus", OPUS_RATE) if container == "webm" else ("aac", sound.rate)
            layout = f"{sound.channels}c"  # the usual layout for that many channels
            copy = self._encoded[stream.index] = self._output.add_stream(name, rate, layout=layout)
            copy.codec_context.bit_rate = 96_000 * sound.channels
            self.notes.append(f"{path} cannot hold the sound as it was, so that is encoded again.")
        else:
            self.notes.append(f"{path} leaves out the {stream.type} stream numbered {stream.index}.")
            return
        copy.metadata.update(stream.metadata)
        copy.disposition = stream.disposition
