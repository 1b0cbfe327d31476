import os
import sys
import tracemalloc
from pathlib import Path

import av
import numpy as np
import pytest

import colour_transfer as ct
from colour_transfer.files.video.opening import open_clip
from tests.cli.clips import frames_of, make_clip, pixels_of, sound_of
from tests.files.samples import LOOK_FIXTURE, deep, load, photo, psnr, ramp, save

CAT, COFFEE = photo("chelsea"), photo("coffee")
PAN = [np.roll(CAT, 2 * step, axis=1) for step in range(10)]
LOOK = ct.Look.load(LOOK_FIXTURE)
LOSSLESS = "--encoder-option qp=0"


def tags_of(path):
    frame = frames_of(path)[0]
    depth = frame.format.components[0].bits
    return depth, frame.colorspace, frame.color_range, frame.color_primaries, frame.color_trc, frame.rotation


@pytest.mark.parametrize("extension", ["mp4", "mov", "mkv"])
def test_sound_variable_timestamps_rotation_and_title_are_kept(cli, extension):
    source, result = f"in 1: é.{extension}", f"out.{extension}"
    stamps = [0, 40, 80, 200, 210, 250, 400, 440, 900, 940]
    make_clip(f"./{source}", PAN, stamps=stamps, rotation=90, sound="aac")
    assert cli(f"apply '{source}' --palette rocket.png -o {result}") == ""
    before, after = frames_of(f"./{source}"), frames_of(result)
    assert [frame.time for frame in after] == [frame.time for frame in before]
    assert after[0].rotation == 90
    assert sound_of(result) == sound_of(f"./{source}")
    with av.open(result) as container:
        assert container.metadata["title"] == "Café"


@pytest.mark.parametrize("matrix", [1, 5, 6, 9])
@pytest.mark.parametrize("colour_range", [1, 2])
@pytest.mark.parametrize("pixel_format", ["yuv444p", "yuv444p10le"])
def test_matrix_range_and_depth_are_obeyed_and_kept(cli, matrix, colour_range, pixel_format):
    tags = {"colorspace": matrix, "color_range": colour_range, "color_primaries": 1, "color_trc": 1}
    make_clip("in.mp4", [COFFEE] * 2, pixel_format=pixel_format, **tags)
    cli(f"apply in.mp4 --palette look.json {LOSSLESS} -o out.mp4")
    assert tags_of("out.mp4") == tags_of("in.mp4")
    assert psnr(pixels_of("out.mp4")[0], LOOK.apply(COFFEE)) > 42


def test_wide_gamut_primaries_are_obeyed(cli):
    make_clip("in.mp4", [COFFEE], pixel_format="yuv444p", colorspace=1, color_primaries=12, color_trc=13)
    cli(f"apply in.mp4 --palette look.json {LOSSLESS} -o out.mp4")
    result = pixels_of("out.mp4")[0]
    assert psnr(result, LOOK.apply(COFFEE, profile="display-p3")) > max(42, psnr(result, LOOK.apply(COFFEE)))


@pytest.mark.parametrize("pixel_format", ["yuv420p", "yuv422p10le"])
def test_strength_0_neither_darkens_nor_blurs_nor_drops_bits(cli, pixel_format):
    make_clip("in.mkv", [deep(CAT // 2 + 64)], "ffv1", pixel_format)
    cli("apply in.mkv --palette look.json --strength 0 -o out.mkv")
    dtype = np.uint16 if "10" in pixel_format else np.uint8
    for old, new in zip(frames_of("in.mkv")[0].planes, frames_of("out.mkv")[0].planes, strict=True):
        before, after = (
            np.frombuffer(plane, dtype).reshape(old.height, -1)[:, : old.width] for plane in (old, new)
        )
        assert np.abs(before.astype(int) - after).mean() < 0.1


@pytest.mark.parametrize(
    ("codec", "pixel_format", "name"),
    [
        ("libx265", "yuv420p10le", "a.mp4"),
        ("libvpx-vp9", "yuv420p", "a.webm"),
        ("prores_ks", "yuv422p10le", "a.mov"),
    ],
)
def test_the_codec_is_kept(cli, codec, pixel_format, name):
    make_clip(name, PAN[:3], codec, pixel_format)
    assert cli(f"apply {name} --palette look.json -o out/") == ""
    with av.open(f"out/{name}") as container:
        context = container.streams.video[0].codec_context
        assert (context.codec.id, context.pix_fmt) == (av.Codec(codec, "w").id, pixel_format)
    assert psnr(pixels_of(f"out/{name}")[2], LOOK.apply(PAN[2])) > 28


def test_alpha_is_kept_or_reported(cli):
    make_clip("in.mkv", [np.dstack([CAT, ramp()])], "ffv1", "bgra", color_range=2)
    cli("apply in.mkv --palette look.json -o out.mkv")
    np.testing.assert_array_equal(pixels_of("out.mkv", "rgba")[0], np.dstack([LOOK.apply(CAT), ramp()]))
    assert "transparency" in cli("apply in.mkv --palette look.json -o out.mp4")


def test_sound_that_the_container_cannot_hold_is_encoded_again(cli):
    make_clip("in.mp4", PAN, sound="aac")
    assert "encoded again" in cli("apply in.mp4 --palette look.json -o out.webm")
    with av.open("out.webm") as container:
        samples = np.hstack([frame.to_ndarray() for frame in container.decode(audio=0)])
    assert samples.shape[1] == pytest.approx(1920 * len(PAN), rel=0.1)
    assert samples.std() == pytest.approx(0.35, rel=0.1)


def test_one_look_is_fitted_across_the_whole_clip(cli):
    make_clip("in.mp4", [CAT] * 20 + [photo("rocket")] * 20)
    cli("fit in.mp4 --palette coffee.png -o clip.json")
    cli("apply in.mp4 --palette coffee.png -o out/%02d.png")
    look, source = ct.Look.load("clip.json"), pixels_of("in.mp4")
    assert len(os.listdir("out")) == 40
    np.testing.assert_array_equal(load("out/01.png"), look.apply(source[0]))
    np.testing.assert_array_equal(load("out/40.png"), look.apply(source[-1]))
    both = np.vstack([source[0], source[-1]])
    agreement = [
        psnr(look.apply(both), ct.fit(part, COFFEE).apply(both)) for part in (both, source[0], source[-1])
    ]
    assert np.argmax(agreement) == 0


@pytest.mark.parametrize("extension", ["mp4", "mkv", "avi", "ts"])
def test_any_frame_can_be_reached_in_any_order(extension):
    make_clip(f"a.{extension}", [np.full_like(CAT, 8 * number) for number in range(30)])
    with open_clip(Path(f"a.{extension}")) as clip:
        for number in (0, 1, 17, 16, 29, 3, 24, 24, 8):
            assert clip.frame_at(number).picture.pixels.mean() == pytest.approx(8 * number, abs=2)


def test_a_video_can_be_the_palette(cli):
    make_clip("film.mp4", [COFFEE] * 3)
    cli("apply cat.png --palette film.mp4 -o out.png")
    assert psnr(load("out.png"), ct.fit(CAT, COFFEE).apply(CAT)) > 28


@pytest.mark.parametrize("size", [(96, 64), (95, 63)])
def test_a_sequence_becomes_a_video(cli, size):
    for number in range(3):
        save(f"{number}.png", photo("coffee", *size))
    cli(f"apply %d.png --palette look.json --frame-rate 30000/1001 {LOSSLESS} -o out.mp4")
    assert [frame.time for frame in frames_of("out.mp4")] == pytest.approx(np.arange(3) * 1001 / 30000)
    assert frames_of("out.mp4")[0].format.name == "yuv420p"  # which all players have
    result, expected = pixels_of("out.mp4")[0, : size[1], : size[0]], LOOK.apply(photo("coffee", *size))
    assert psnr(result, expected) > 28  # chroma is halved
    np.testing.assert_allclose(result.mean(axis=(0, 1)), expected.mean(axis=(0, 1)), atol=1)


def test_keyframes_follow_time_not_frame_numbers(cli):
    make_clip("in.mp4", [CAT] * 3, stamps=[0, 200, 1000])
    cli("apply in.mp4 --palette look.json --keyframe 0=0 --keyframe 1=1 -o out/%d.png")
    assert psnr(load("out/2.png"), LOOK.apply(pixels_of("in.mp4")[1], 0.2)) > 60


@pytest.mark.parametrize("stamps", [[0, 40, 80, 120], [0, 80]], ids=["frame for frame", "by time"])
def test_a_mask_video_moves(cli, stamps):
    make_clip("in.mp4", [CAT] * 4)
    masks = [np.zeros_like(CAT) + np.uint8(255 * (stamp >= 80)) for stamp in stamps]
    make_clip("mask.mkv", [mask[::2, ::2] for mask in masks], stamps=stamps)
    cli("apply in.mp4 --palette look.json --mask mask.mkv -o out/%d.png")
    for number, source in enumerate(pixels_of("in.mp4")):
        np.testing.assert_array_equal(load(f"out/{number + 1}.png"), LOOK.apply(source, float(number >= 2)))


@pytest.mark.parametrize("rotation", [90, 180, -90])
def test_a_mask_is_drawn_on_the_video_as_it_is_shown(cli, rotation):
    make_clip("in.mp4", [CAT], rotation=rotation)
    shown = np.rot90(pixels_of("in.mp4")[0], rotation // 90)
    mask = ramp(*shown.shape[1::-1])
    cli(f"apply in.mp4 --palette look.json --mask {save('shown.png', mask)} -o out/%d.png")
    np.testing.assert_array_equal(load("out/1.png"), ct.blend(shown, [LOOK], [mask]))


def test_memory_does_not_grow_with_the_length(cli):
    peaks = []
    for count in (20, 20, 300):  # the first run fills the caches
        make_clip("in.mkv", [photo("coffee", 192, 128)] * count, "mjpeg", "yuvj420p", color_range=2)
        tracemalloc.start()
        cli("apply in.mkv --palette look.json --encoder-option preset=ultrafast -o out.mp4")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 100_000


@pytest.mark.parametrize("extension", ["mp4", "mkv"])
def test_a_truncated_video_is_refused(refused, extension):
    path = Path(f"cut.{extension}")
    make_clip(path, PAN * 5)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert f"{path}" in refused(f"apply {path} --palette look.json -o out.mp4")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("in.mp4 -o out.png", "%04d"),
        ("in.mp4 -o in.mp4", "--overwrite"),
        ("in.mp4 -o out.mp4 --codec nothing", "nothing"),
        ("in.mp4 -o out.webm --codec libx264", "libx264"),
        ("in.mp4 -o out.mp4 --encoder-option colour=9", "no option colour"),
        ("in.mp4 -o out.mp4 --encoder-option crf=high", "crf=high"),
        ("in.mp4 -o out.mp4 --mask tall.png", "another shape"),
        ("cat.png tall.png -o out.mp4", "64 x 96"),
        ("hdr.mp4 -o out.mp4", "PQ"),
        ("playlist.mp4 -o out.mp4", "not a video"),
    ],
)
def test_bad_video_input_gets_one_sentence(refused, flags, cause):
    make_clip("in.mp4", PAN[:2])
    make_clip("hdr.mp4", PAN[:2], color_trc=16, color_primaries=9, colorspace=9)
    save("tall.png", ramp(64, 96))
    Path("playlist.mp4").write_text("ffconcat version 1.0\nfile in.mp4\n")
    assert cause in refused(f"apply --palette look.json {flags}")


def test_without_pyav_the_message_says_what_to_install(refused, monkeypatch):
    make_clip("in.mp4", PAN[:1])
    monkeypatch.setitem(sys.modules, "av", None)
    assert "install --extra video" in refused("apply in.mp4 --palette look.json -o out.mp4")


def test_a_title_that_is_not_utf_8_does_not_stop_a_video(cli, folder):
    make_clip("old.mkv", [photo("chelsea")] * 2)
    data = (folder / "old.mkv").read_bytes()
    (folder / "old.mkv").write_bytes(data.replace("Café".encode(), b"Caf\xe9s"))
    cli("apply old.mkv --palette coffee.png -o out.mp4")
    assert len(frames_of("out.mp4")) == 2
