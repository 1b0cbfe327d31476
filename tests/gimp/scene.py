"""Builds images in a running GIMP from arrays, runs the procedure, and reads arrays back."""

import contextlib

import numpy as np
import psutil

from tests.editors.machine import skip_if_missing

from .launch import Profile, missing

BABL_TYPES = {"uint8": "u8", "uint16": "u16", "float16": "half", "float32": "float"}
PROCEDURE = "plug-in-colour-transfer"


class ProcedureError(Exception):
    pass


class Scene:
    def __init__(self, importlib, profile):
        self.module, self.profile = importlib.import_module, profile
        self.Gimp, self.Gegl, self.Babl = (
            self.module(f"gi.repository.{n}") for n in ("Gimp", "Gegl", "Babl")
        )
        self.Gegl.init(None)

    def image(self, width=256, height=192, precision="U8_NON_LINEAR"):
        rgb, precision = self.Gimp.ImageBaseType.RGB, getattr(self.Gimp.Precision, precision)
        return self.Gimp.Image.new_with_precision(width, height, rgb, precision)

    def layer(self, image, name, pixels, at=(0, 0), parent=None):
        """A new top layer. `pixels` are in sRGB, and are converted to the image's profile."""
        height, width, channels = pixels.shape
        kind = self.Gimp.ImageType.RGBA_IMAGE if channels == 4 else self.Gimp.ImageType.RGB_IMAGE
        layer = self.Gimp.Layer.new(image, name, width, height, kind, 100.0, self.Gimp.LayerMode.NORMAL)
        image.insert_layer(layer, parent, 0)
        layer.set_offsets(*at)
        self.write(layer, pixels)
        return layer

    def mask(self, layer, coverage):
        mask = layer.create_mask(self.Gimp.AddMaskType.WHITE)
        layer.add_mask(mask)
        self.write(mask, coverage)
        return mask

    def select(self, image, coverage):
        """`coverage` is of the canvas's size."""
        scratch = self.layer(image, "scratch", np.zeros((*coverage.shape, 3), np.uint8))
        image.select_item(self.Gimp.ChannelOps.REPLACE, self.mask(scratch, coverage))
        image.remove_layer(scratch)
        return image.get_selection()

    def write(self, drawable, pixels):
        model = "Y" if pixels.ndim == 2 else "R'G'B'" + "A" * (pixels.shape[2] == 4)
        buffer = drawable.get_buffer()
        buffer.set(buffer.get_extent(), f"{model} {BABL_TYPES[pixels.dtype.name]}", pixels.tobytes())
        buffer.flush()
        drawable.update(0, 0, pixels.shape[1], pixels.shape[0])

    def read(self, drawable, dtype=np.uint8, stored=False):
        """A layer in sRGB, or a mask's coverage; with `stored`, the numbers as GIMP keeps them."""
        model = "R'G'B'" + "A" * drawable.has_alpha() if drawable.is_layer() else "Y"
        encoding = None if stored else f"{model} {BABL_TYPES[np.dtype(dtype).name]}"
        buffer = drawable.get_buffer()
        data = buffer.get(buffer.get_extent(), 1.0, encoding, self.Gegl.AbyssPolicy.NONE)
        pixels = np.frombuffer(data, dtype).reshape(drawable.get_height(), drawable.get_width(), -1)
        return pixels if drawable.is_layer() else pixels[..., 0]

    def visible(self, image):
        """What the canvas shows, as RGBA."""
        layer = self.Gimp.Layer.new_from_visible(image, image, "visible")
        pixels = self.read(layer)
        layer.delete()
        return pixels

    def run(self, drawable, palettes=(), run_mode="NONINTERACTIVE", **arguments):
        """The procedure's result. Underscores in the keywords stand for hyphens."""
        procedure = self.Gimp.get_pdb().lookup_procedure(PROCEDURE)
        config = procedure.create_config()
        drawables = drawable if isinstance(drawable, list) else [drawable]
        arguments.update(run_mode=getattr(self.Gimp.RunMode, run_mode), image=drawables[0].get_image())
        arguments.update(zip(("palette", "palette-2", "palette-3", "palette-4"), palettes, strict=False))
        config.set_core_object_array("drawables", drawables)
        for name, value in arguments.items():
            config.set_property(name.replace("_", "-"), value)
        values = procedure.run(config)
        if values.index(0).value_nick != "success":
            raise ProcedureError(self.Gimp.get_pdb().get_last_error())
        return values.index(1)

    def file(self, name):
        return self.module("gi.repository.Gio").File.new_for_path(str(self.profile.folder / name))

    def is_idle(self):
        """Whether no run of the plug-in is left."""
        script = str(self.profile.folder / "profile/plug-ins/colour-transfer/colour-transfer.py")
        return not any(script in (p.info["cmdline"] or ()) for p in psutil.process_iter(["cmdline"]))

    def load(self, name):
        return self.Gimp.file_load(self.Gimp.RunMode.NONINTERACTIVE, self.file(name))

    def save(self, image, name):
        self.Gimp.file_save(self.Gimp.RunMode.NONINTERACTIVE, image, self.file(name), None)

    def group(self, image, name):
        group = self.Gimp.GroupLayer.new(image, name)
        image.insert_layer(group, None, 0)
        return group

    def close_images(self):
        for image in self.Gimp.get_images():
            image.delete()


def names(layers):
    return [layer.get_name() for layer in layers]


@contextlib.contextmanager
def running_gimp(folder, display=None):
    skip_if_missing(missing())
    profile = Profile(folder)
    with profile.gimp(display) as importlib:
        yield Scene(importlib, profile)


def gimp_result(target, palettes, mask, folder):
    """What GIMP makes of 8-bit sRGB arrays, with `mask` as the target's layer mask. It launches GIMP."""
    with running_gimp(folder) as gimp:
        image = gimp.image(target.shape[1], target.shape[0])
        layers = [gimp.layer(image, "palette", palette) for palette in palettes]
        layer = gimp.layer(image, "target", target)
        gimp.mask(layer, mask)
        return gimp.read(gimp.run(layer, palettes=layers))
