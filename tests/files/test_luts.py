import av
import numpy as np
import PyOpenColorIO as ocio
import pytest

from colour_transfer.core.recolour.blend import blend
from colour_transfer.files.looks import export_look, load_look
from tests.files.samples import LOOK_FIXTURE, photo, psnr

PHOTO = photo("astronaut", 256, 256)
LOOK = load_look(LOOK_FIXTURE).named('a "b" é\nLUT_3D_SIZE 2')


def through_ffmpeg(name, arguments, *frames):
    """One of FFmpeg's own filters, as PyAV ships it."""
    graph = av.filter.Graph()
    node, sink = graph.add(name, **arguments), graph.add("buffersink")
    sources = []
    for index, frame in enumerate(frames):
        sources.append(
            graph.add_buffer(width=frame.width, height=frame.height, format=frame.format, time_base=1)
        )
        sources[-1].link_to(node, 0, index)
    node.link_to(sink)
    graph.configure()
    for source, frame in zip(sources, frames, strict=True):
        frame.pts = 0
        source.push(frame)
        source.push(None)
    return sink.pull().to_ndarray(format="rgb24")


@pytest.mark.parametrize(("options", "size"), [({}, 33), ({"lut_size": 17}, 17), ({"lut_size": 65}, 65)])
def test_a_cube_with_an_awkward_title_matches_our_result_in_other_readers(tmp_path, options, size):
    path = tmp_path / "a.cube"
    export_look(LOOK, path, **options)
    assert path.read_text("ascii").splitlines()[1] == f"LUT_3D_SIZE {size}"
    ours = blend(PHOTO, [LOOK])
    assert psnr(ours, PHOTO) < 30
    assert psnr(through_ffmpeg("lut3d", {"file": str(path)}, av.VideoFrame.from_ndarray(PHOTO)), ours) >= 45

    transform = ocio.FileTransform(str(path), interpolation=ocio.INTERP_TETRAHEDRAL)
    pixels = np.float32(PHOTO / 255)
    ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor().applyRGB(pixels)
    assert psnr(pixels, ours) >= 45


def test_a_hald_clut_matches_our_result_in_ffmpeg(tmp_path):
    export_look(LOOK, tmp_path / "a.png", strength=0.6)
    with av.open(str(tmp_path / "a.png")) as container:
        table = next(container.decode(video=0))
    theirs = through_ffmpeg("haldclut", {}, av.VideoFrame.from_ndarray(PHOTO), table)
    assert psnr(theirs, blend(PHOTO, [LOOK], strength=0.6)) >= 45
