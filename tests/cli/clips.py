"""Making and reading small videos."""

from fractions import Fraction

import av
import numpy as np

TICK = Fraction(1, 1000)


def make_clip(
    path, frames, codec="libx264", pixel_format="yuv420p", stamps=None, rotation=0, sound=None, **tags
):
    """`stamps` are in milliseconds; `tags` are set on the encoder."""
    with av.open(str(path), "w") as output:
        output.metadata["title"] = "Café"
        options = {"libx264": {"crf": "4", "g": "8"}, "libx265": {"x265-params": "log-level=none"}}
        video = output.add_stream(codec, 25, options.get(codec), time_base=TICK, pix_fmt=pixel_format, **tags)
        video.codec_context.height, video.codec_context.width = frames[0].shape[:2]
        if rotation:
            video.set_display_rotation(rotation)
        audio = sound and output.add_stream(sound, 48000, layout="mono")
        for pixels, stamp in zip(frames, stamps or range(0, 40 * len(frames), 40), strict=True):
            name = ("rgb24", "rgba")[pixels.shape[2] - 3] if pixels.dtype == np.uint8 else "rgb48le"
            frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(pixels), name)
            frame.colorspace = tags.get("colorspace", 2)
            frame = frame.reformat(format=pixel_format, dst_color_range=tags.get("color_range", 1))
            frame.pts, frame.time_base = stamp, TICK
            output.mux(video.encode(frame))
        output.mux(video.encode(None))
        if audio:
            tone = np.sin(np.arange(1920 * len(frames), dtype=np.float32) / 10)[None] / 2
            frame = av.AudioFrame.from_ndarray(tone, "fltp", "mono")
            frame.sample_rate, frame.pts = 48000, 0
            output.mux(audio.encode(frame) + audio.encode(None))


def frames_of(path):
    with av.open(str(path)) as container:
        return list(container.decode(video=0))


def pixels_of(path, pixel_format="rgb24"):
    exact = av.video.reformatter.Interpolation(0x10 | 0x2000 | 0x40000)  # point, full chroma, accurate
    return np.array([frame.to_ndarray(format=pixel_format, interpolation=exact) for frame in frames_of(path)])


def sound_of(path):
    with av.open(str(path)) as container:
        return [
            (packet.pts * packet.time_base, bytes(packet))
            for packet in container.demux(audio=0)
            if packet.size
        ]
