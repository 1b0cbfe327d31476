"""A two-palette masked blend, and the two ways in which Apply may end."""

import numpy as np

import colour_transfer as ct
from tests.editors.photographs import difference
from tests.waiting import wait_until

from .artist import Artist
from .pictures import RAMP

RESULT = "Cat → Rocket + Coffee"


def blend_two(krita, ramp=RAMP):
    """Cat is about to become Rocket or Coffee by the mask Ramp. Nothing reads the layer Notes."""
    krita.add_layer("Notes", np.zeros((1, 1, 4), krita.read("Cat", [0, 0, 1, 1]).dtype))
    krita.add_mask("Cat", "Ramp", ramp)
    krita.choose("Mask", "Ramp (on Cat)")
    krita.click("Add a palette")
    krita.settle(after_edit=True)
    return Artist(krita)


def expected(krita, rect=None):
    """The blend of the document as it is now."""
    rect = rect or krita.documents.node("Cat").bounds().getRect()
    cat, ramp = krita.read("Cat", rect), krita.read("Ramp", rect)
    palettes = (krita.read(n, krita.documents.node(n).bounds().getRect()) for n in ("Rocket", "Coffee"))
    return ct.blend(cat, [ct.fit(cat, palette) for palette in palettes], [ramp])


def assert_blended(krita, blend=None):
    wait_until(lambda: krita.hands.message().startswith("Added") or not krita.hands.is_working())
    assert krita.hands.message().startswith("Added"), (krita.hands.message(), krita.documents.names())
    rect = krita.documents.node("Cat").bounds().getRect()
    assert krita.documents.node(RESULT).bounds().getRect() == rect
    assert difference(krita.read(RESULT, rect), expected(krita) if blend is None else blend) <= 1


def assert_stopped(krita, cause):
    krita.settle()
    krita.settle(after_edit=True)
    assert cause in krita.hands.message() and "nothing was added" in krita.hands.message()
    assert RESULT not in krita.documents.names()
