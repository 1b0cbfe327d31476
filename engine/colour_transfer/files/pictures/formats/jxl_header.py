"""The start of a JPEG XL codestream (ISO/IEC 18181-1), of which imagecodecs tells nothing."""

from typing import NamedTuple

from ....common.errors import ColourTransferError
from ....core.colour.profile import Chromaticity, Profile
from ..picture import ColourCodes
from ..stated_colours import GAMMAS, PRIMARIES, SRGB_CODES, to_icc

Field = int | tuple[int, int]  # a constant, or a number of bits and what to add to them

SIDE = ((9, 1), (13, 1), (18, 1), (30, 1))
ENUM = (0, 1, (4, 2), (6, 18))
RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))
ALPHA, SPOT_COLOUR, BLACK, FILTER_ARRAY = 0, 2, 4, 5  # kinds of extra channel
GREY, XYB = 1, 2
D65, CUSTOM = 1, 2
WHITES = {D65: (0.3127, 0.3290), 10: (1 / 3, 1 / 3), 11: (0.314, 0.351)}
D65_PRIMARIES = {1: 1, 9: 9, 11: 12}  # as H.273 numbers them


class Header(NamedTuple):
    width: int
    height: int
    bits: int = 8
    animated: bool = False
    extra_channels: tuple[int, ...] = ()
    premultiplied: bool = False
    xyb: bool = True  # stored in the format's own colour space, as lossy files are
    profile: bytes | ColourCodes | None = None
    has_icc: bool = False


class _Bits:
    def __init__(self, data: bytes) -> None:
        self._left = int.from_bytes(data, "little")

    def take(self, count: int = 1) -> int:
        value, self._left = self._left & ((1 << count) - 1), self._left >> count
        return value

    def choose(self, *fields: Field) -> int:
        field = fields[self.take(2)]
        return field if isinstance(field, int) else self.take(field[0]) + field[1]


def read_header(codestream: bytes) -> Header:
    bits = _Bits(codestream[2:4096])
    width, height = _size(bits)
    if bits.take():  # all is as by default
        return Header(width, height)
    animated = _extra_fields(bits) if bits.take() else False
    depth = _depth(bits)
    bits.take()  # whether 16-bit buffers suffice
    channels = [_extra_channel(bits) for _ in range(bits.choose(0, 1, (4, 2), (12, 1)))]
    kinds, premultiplied = tuple(kind for kind, _ in channels), any(flag for _, flag in channels)
    header = Header(width, height, depth, animated, kinds, premultiplied, bool(bits.take()))
    if bits.take():  # sRGB
        return header
    return header._replace(has_icc=True) if bits.take() else header._replace(profile=_colour_encoding(bits))


def _size(bits: _Bits) -> tuple[int, int]:
    small = bits.take()

    def side() -> int:
        return 8 * (bits.take(5) + 1) if small else bits.choose(*SIDE)

    height, ratio = side(), bits.take(3)
    return (height * RATIOS[ratio - 1][0] // RATIOS[ratio - 1][1] if ratio else side()), height


def _extra_fields(bits: _Bits) -> bool:
    """Returns whether it is an animation."""
    bits.take(3)  # the orientation, which the decoder applies
    if bits.take():
        _size(bits)  # at which it is best shown
    if bits.take():
        side = (16, 32, (5, 1), (9, 33)) if bits.take() else ((6, 1), (8, 65), (10, 321), (12, 1345))
        bits.choose(*side)  # of a preview
        if not bits.take(3):
            bits.choose(*side)
    if animated := bool(bits.take()):
        bits.choose(100, 1000, (10, 1), (30, 1))  # ticks a second, as a fraction; loops; time codes
        bits.choose(1, 1001, (8, 1), (10, 1))
        bits.choose(0, (3, 0), (16, 0), (32, 0))
        bits.take()
    return animated


def _depth(bits: _Bits) -> int:
    if not bits.take():
        return bits.choose(8, 10, 12, (6, 1))
    depth = bits.choose(32, 16, 24, (6, 1))
    bits.take(4)  # how many of a float's bits are its exponent
    return depth


def _extra_channel(bits: _Bits) -> tuple[int, bool]:
    """Its kind, and whether the colours are multiplied by it."""
    if bits.take():
        return ALPHA, False
    kind = bits.choose(*ENUM)
    _depth(bits)
    bits.choose(0, 3, 4, (3, 1))  # its subsampling
    bits.take(8 * bits.choose(0, (4, 0), (5, 16), (10, 48)))  # its name
    if kind == SPOT_COLOUR:
        bits.take(64)
    if kind == FILTER_ARRAY:
        bits.choose(1, (2, 0), (4, 3), (8, 19))
    return kind, kind == ALPHA and bool(bits.take())


def _colour_encoding(bits: _Bits) -> bytes | ColourCodes:
    def point() -> Chromaticity:
        packed = (bits.choose((19, 0), (19, 2**19), (20, 2**20), (21, 2**21)) for _ in "xy")
        x, y = ((-(value + 1) // 2 if value % 2 else value // 2) / 1e6 for value in packed)
        return x, y

    space = bits.choose(*ENUM)
    if space == XYB:
        raise ColourTransferError("Its pixels are in JPEG XL's inner colour space; save it as sRGB.")
    white_code = bits.choose(*ENUM)
    white = point() if white_code == CUSTOM else WHITES[white_code]
    code = SRGB_CODES.primaries if space == GREY else bits.choose(*ENUM)
    red, green, blue = (point(), point(), point()) if code == CUSTOM else PRIMARIES[code][:3]
    gamma, transfer = (1e7 / bits.take(24), 0) if bits.take() else (None, bits.choose(*ENUM))
    if transfer and (transfer not in GAMMAS or (white_code == D65 and code != CUSTOM)):
        return ColourCodes(D65_PRIMARIES.get(code, code), transfer)
    return to_icc(Profile.from_chromaticities(red, green, blue, white, gamma or GAMMAS[transfer]))
