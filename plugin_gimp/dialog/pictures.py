"""The before and after preview, thumbnails and strips of colours."""

from __future__ import annotations

from typing import Sequence

from gi.repository import Gdk, GdkPixbuf, Gimp, GimpUi, GLib, Gtk

from colour_transfer.client.pixels import Pixels
from colour_transfer.editor import wording
from colour_transfer.editor.choices import Colour

from .form import dressed, row


def _pixbuf(pixels: Pixels) -> GdkPixbuf.Pixbuf:
    data = GLib.Bytes.new(pixels.data)
    return GdkPixbuf.Pixbuf.new_from_bytes(
        data, GdkPixbuf.Colorspace.RGB, True, 8, pixels.width, pixels.height, pixels.row_bytes
    )


def scaled_to_fit(pixels: Pixels, width: int, height: int) -> GdkPixbuf.Pixbuf:
    scale = min(width / pixels.width, height / pixels.height)
    size = (max(1, round(side * scale)) for side in (pixels.width, pixels.height))
    return _pixbuf(pixels).scale_simple(*size, GdkPixbuf.InterpType.BILINEAR)


def colour_strip(colours: Sequence[str], width: int, height: int) -> GdkPixbuf.Pixbuf | None:
    if not colours:
        return None
    data = b"".join(bytes.fromhex(colour[1:] + "ff") for colour in colours)
    line = _pixbuf(Pixels(len(colours), 1, "u8", "RGBA", data))
    return line.scale_simple(width, height, GdkPixbuf.InterpType.NEAREST)


class BeforeAfter:
    """One picture with a divide to drag. GIMP's area adds the checks and the monitor's profile."""

    def __init__(self, spinner: Gtk.Spinner) -> None:
        self.pictures: tuple[Pixels, ...] = ()
        self.divide = 1 / 3
        self._original_only = False
        self._area = GimpUi.PreviewArea()
        self._area.set_color_config(Gimp.get_color_configuration())
        self._area.connect_after("size-allocate", lambda *_: self._draw())
        events = self.picture = Gtk.EventBox(child=self._area)
        events.add_events(Gdk.EventMask.BUTTON1_MOTION_MASK)
        events.connect("button-press-event", self._drag)
        events.connect("motion-notify-event", self._drag)
        self._frame = Gtk.AspectFrame(child=events, obey_child=False, ratio=1.5, yalign=0)
        self._frame.set_properties(shadow_type=Gtk.ShadowType.NONE, width_request=420, height_request=320)
        self.widget = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=4)
        captions = row(Gtk.Label(label=wording.BEFORE), spinner, Gtk.Label(label=wording.AFTER), grow=spinner)
        # A tooltip on the picture itself would cover what the user is looking at.
        self.widget.pack_start(dressed(captions, wording.PREVIEW), False, False, 0)
        self.widget.pack_start(self._frame, True, True, 0)

    def show(self, before: Pixels, after: Pixels) -> None:
        self.pictures = before, after
        self._frame.set_property("ratio", min(100, max(0.01, before.width / before.height)))
        self._draw()

    def show_original_only(self, only: bool) -> None:
        self._original_only = only
        self._draw()

    def original_under_pointer(self) -> Colour | None:
        """The layer's own colour there, on either side of the divide. None if the pointer is elsewhere."""
        window = self.picture.get_window()
        _, x, y, _ = window.get_device_position(window.get_display().get_default_seat().get_pointer())
        if not (self.pictures and 0 <= x < window.get_width() and 0 <= y < window.get_height()):
            return None
        before = self.pictures[0]
        column = x * before.width // window.get_width()
        line = y * before.height // window.get_height()
        start = line * before.row_bytes + 4 * column
        red, green, blue = (round(part / 255, 5) for part in before.data[start : start + 3])
        return red, green, blue

    def _drag(self, widget: Gtk.Widget, event: Gdk.Event) -> None:
        self.divide = min(1, max(0, event.x / widget.get_allocated_width()))
        self._draw()

    def _draw(self) -> None:
        width, height = self._area.get_allocated_width(), self._area.get_allocated_height()
        if not self.pictures:
            return
        before, shown = (
            _pixbuf(picture).scale_simple(width, height, GdkPixbuf.InterpType.BILINEAR).copy()
            for picture in self.pictures
        )
        divide = width if self._original_only else round(self.divide * width)
        if divide > 0:
            before.copy_area(0, 0, divide, height, shown, 0, 0)
        if 0 < divide < width:
            shown.new_subpixbuf(divide, 0, 1, height).fill(0xFFFFFFFF)
        self._area.draw(
            0, 0, width, height, Gimp.ImageType.RGBA_IMAGE, shown.get_pixels(), shown.get_rowstride()
        )
