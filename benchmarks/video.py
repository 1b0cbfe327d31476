"""HD video through the whole command, beside ffmpeg's lut3d with the same look and encoder settings."""

from collections.abc import Iterator
from pathlib import Path

import av
import numpy as np
import skimage.data
from PIL import Image

from .processes import COMMAND
from .timing import Row, run, run_watched

FRAMES = 300
ENCODER_OPTIONS = {"crf": "18", "preset": "veryfast"}
FFMPEG = ("ffmpeg", "-v", "error", "-nostdin", "-y")


def measure(folder: Path) -> Iterator[Row]:
    """Works in `folder`. Our time includes starting up and fitting; ffmpeg is handed the finished LUT."""
    Image.fromarray(skimage.data.coffee()).resize((2400, 1600), Image.Resampling.LANCZOS).save(
        folder / "scene.png"
    )
    Image.fromarray(skimage.data.rocket()).save(folder / "palette.png")
    # A pan with grain, so that the codecs have real work.
    film = "loop=-1:1,crop=1920:1080:n:n,scale=out_color_matrix=bt709,format=yuv420p,noise=c0s=4:c0f=t"
    tags = ["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709", "-color_range", "tv"]
    encoder = ["-c:v", "libx264", *tags]
    encoder += [word for key, value in ENCODER_OPTIONS.items() for word in (f"-{key}", value)]
    run(folder, (*FFMPEG, "-i", "scene.png", "-vf", film, "-frames:v", str(FRAMES), *encoder, "clip.mp4"))
    run(folder, (*COMMAND, "fit", "clip.mp4", "--palette", "palette.png", "-o", "look.cube"))

    options = [f"--encoder-option={key}={value}" for key, value in ENCODER_OPTIONS.items()]
    ours, our_memory = run_watched(
        folder, (*COMMAND, "apply", "clip.mp4", "--palette", "palette.png", "-o", "ours.mp4", *options)
    )
    lut3d = "lut3d=look.cube,scale=out_color_matrix=bt709,format=yuv420p"
    theirs, their_memory = run_watched(
        folder, (*FFMPEG, "-i", "clip.mp4", "-vf", lut3d, *encoder, "theirs.mp4")
    )
    agreement = _first_frame_psnr(folder / "ours.mp4", folder / "theirs.mp4")
    note = f"peak {our_memory:.0f} MB against {their_memory:.0f}; they agree to {agreement:.0f} dB"
    yield Row(f"video, {FRAMES} frames", ours, "ffmpeg lut3d", theirs, note)


def _first_frame_psnr(one: Path, other: Path) -> float:
    planes = []
    for path in (one, other):
        with av.open(str(path)) as container:
            planes.append(next(container.decode(video=0)).to_ndarray().astype(float))
    return float(10 * np.log10(255**2 / np.mean((planes[0] - planes[1]) ** 2)))
