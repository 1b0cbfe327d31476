"""A video's timestamps, read without decoding, which also finds a file that was cut short."""

from array import array
from bisect import bisect_left
from fractions import Fraction
from typing import Any

from ...common.errors import ColourTransferError

USUAL_RATE = Fraction(25)
# How much shorter than its stated duration a whole file can be.
SLACK_SECONDS = 0.5
# Streams that may start and stop anywhere, state no length, and have no index to seek by.
OPEN_ENDED = ("mpeg", "mpegts", "mpegvideo", "h264", "hevc", "m4v")
# A transport stream's clock may jump where recordings were joined.
LONGEST_GAP_SECONDS, LONGEST_OVERLAP_SECONDS = 10, 0.1
MICROSECOND = Fraction(1, 1_000_000)


class Timeline:
    """`stamps` are sorted, in `time_base`. `keys` are frame numbers. `start` is in seconds, of any stream."""

    def __init__(self, container: Any, stream: Any) -> None:
        self.is_open_ended = container.format.name in OPEN_ENDED
        # Where few frames carry a timestamp, the guess from them is too low.
        own_rate = stream.codec_context.framerate if container.format.name == "mpeg" else None
        self.rate = Fraction(own_rate or stream.guessed_rate or stream.average_rate or USUAL_RATE)
        self.time_base = Fraction(stream.time_base or 1 / self.rate)
        self.has_stamps = container.format.name != "avi"  # which has only the order of decoding
        self.last_end = 0  # of the last frame, where empty packets repeat it
        stamps, keys, end, self.is_torn = self._scan(container, stream)
        stated = float((container.duration or 0) * MICROSECOND)
        ends_early = self.is_torn or end < stated - max(SLACK_SECONDS, float(2 / self.rate))
        if not stamps or (ends_early and not self.is_open_ended):
            raise ColourTransferError("The video is cut short.")
        if self.is_open_ended and not self.has_stamps:  # only some frames carry one
            first = stream.start_time or 0
            stamps = array("q", (first + round(n / self.rate / self.time_base) for n in range(len(stamps))))
        self.stamps = array("q", sorted(stamps))
        self.keys = sorted(bisect_left(self.stamps, key) for key in keys) if self.has_stamps else []
        starts = [self.stamps[0] * self.time_base] + [
            other.start_time * other.time_base
            for other in container.streams
            if other.type in ("audio", "subtitle") and other.start_time is not None
        ]
        self.start: Fraction = max(min(starts), Fraction(0))
        self.seconds = array("d", (float((stamp - self.stamps[0]) * self.time_base) for stamp in self.stamps))

    def _scan(self, container: Any, stream: Any) -> tuple[array, array, float, bool]:
        stamps, keys, end, torn = array("q"), array("q"), 0.0, False
        for packet in packets_of(container):
            stamp = packet.dts if packet.pts is None else packet.pts
            end = max(end, float(((stamp or 0) + (packet.duration or 0)) * (packet.time_base or 0)))
            is_ours = packet.stream.index == stream.index and not packet.is_discard
            if not packet.size:  # Theora's way to repeat a frame
                if is_ours and stamp is not None:
                    self.last_end = stamp + (packet.duration or 1)
                continue
            torn = packet.is_corrupt
            if is_ours:
                self.has_stamps &= packet.pts is not None
                stamps.append(round(len(stamps) / self.rate / self.time_base) if stamp is None else stamp)
                if packet.is_keyframe:
                    keys.append(stamps[-1])
        return stamps, keys, end, torn


def packets_of(container: Any, *streams: Any) -> Any:
    """With the jumps of an MPEG stream's clock taken out."""
    packets = container.demux(*streams)
    if container.format.name not in ("mpeg", "mpegts"):
        yield from packets
        return
    offsets: dict[int, int] = {}
    previous: dict[int, tuple[int, int]] = {}  # each stream's last time, and its step
    for packet in packets:
        index = packet.stream.index
        if packet.dts is not None and packet.stream.type in ("video", "audio"):
            last, step = previous.get(index, (packet.dts, 0))
            jump = packet.dts + offsets.get(index, 0) - last - step
            if not -LONGEST_OVERLAP_SECONDS < jump * packet.time_base < LONGEST_GAP_SECONDS:
                offsets[index] = offsets.get(index, 0) - jump
            shift(packet, offsets.get(index, 0))
            previous[index] = packet.dts, packet.duration or packet.dts - last
        yield packet


def shift(packet: Any, ticks: int) -> None:
    if packet.pts is not None:
        packet.pts += ticks
    if packet.dts is not None:
        packet.dts += ticks
