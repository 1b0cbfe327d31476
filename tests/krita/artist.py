"""What an artist does with mouse and keyboard, as real X events. Places are pixels of the picture."""

import contextlib
import os
import signal

from colour_transfer.client.engine import Engine
from tests.waiting import wait_until

BRUSH, MOVE, CROP = "KritaShape/KisToolBrush", "KritaTransform/KisToolMove", "KisToolCrop"
_ON_THE_MENU_BAR = (900, 5)


@contextlib.contextmanager
def stalled_apply(krita, button="Apply"):
    """Yields the id of the engine's process, which is frozen while Apply waits for it."""
    with Engine() as engine:
        pid = engine.status()["pid"]
    stall = krita.module("driver.stall")
    try:
        stall.freeze_when_result_begins(pid)
        Artist(krita).click(button)
        wait_until(stall.has_frozen)
        yield pid
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGCONT)


class Artist:
    def __init__(self, krita):
        self._krita, self._screen = krita, krita.module("driver.screen")

    def click(self, label):
        self.click_on(self._krita.hands.find(label))

    def click_on(self, widget, across=0.5):
        self._send("mousemove", *self._screen.place_in(widget, across), "click", 1)

    @contextlib.contextmanager
    def holding_down(self, widget, across=0.5):
        self._send("mousemove", *self._screen.place_in(widget, across), "mousedown", 1)
        try:
            yield
        finally:
            self._send("mouseup", 1)

    def drag_across(self, widget, start, end):
        with self.holding_down(widget, start):
            for across in ((start + end) / 2, end):
                self._send("mousemove", *self._screen.place_in(widget, across))

    def press(self, *keys):
        self._send("key", *keys)

    def press_on_canvas(self, *keys):
        self._screen.focus_canvas()
        wait_until(self._screen.has_keyboard)
        self.step_outside()
        self._send("mousemove", *self._krita.documents.canvas_centre(), "key", *keys)

    def take(self, tool, layer=None, size=20):
        if layer:
            self._krita.activate(layer)
        self._krita.app.action(tool).trigger()
        self._krita.documents.set_brush_colours("#000000", "#ffffff")
        self._krita.app.activeWindow().activeView().setBrushSize(size)

    def step_outside(self):
        """Krita ignores a pointer that it has not seen enter the canvas. The tests' clicks on the docker
        can make it think that the pointer has left, while that rests where the last stroke ended."""
        self._send("mousemove", *_ON_THE_MENU_BAR)

    def glide(self, start, end, steps=6):
        for step in range(steps + 1):
            place = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
            self._send("mousemove", *self._screen.place_on_canvas(*place))

    @contextlib.contextmanager
    def dragging(self, start, end):
        self.step_outside()
        self.glide((start[0] - 8, start[1]), start, 2)
        self._send("mousedown", 1)
        try:
            self.glide(start, end)
            yield
        finally:
            self._send("mouseup", 1)

    def drag(self, start, end):
        with self.dragging(start, end):
            pass

    @contextlib.contextmanager
    def holding(self, key):
        self._send("keydown", key)
        try:
            yield
        finally:
            self._send("keyup", key)

    def wait_for_transform(self):
        """Krita takes a moment to lift the layer's pixels, and ignores the pointer until then."""
        wait_until(self._screen.is_transforming)

    def step_frame(self, action):
        document = self._krita.documents.active()
        before = document.currentTime()
        self._screen.trigger_later(action)
        wait_until(lambda: document.currentTime() != before)

    def answer(self, action, field, *keys):
        """Opens one of Krita's dialogs, presses `keys` in the field of that object name, and accepts."""
        self._screen.trigger_later(action)
        wait_until(lambda: self._screen.focus_in_dialog(field))
        self.press(*keys, "Return")
        wait_until(lambda: not self._screen.dialog())

    def _send(self, *commands):
        """Krita has received the events when this returns."""
        self._krita.pointer(*commands, "sleep", 0.03)
        self._screen.catch_up()
