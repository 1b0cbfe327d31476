"""The ways of blending layers that a preview can show."""

BLEND_MODES = (
    "normal",
    "multiply",
    "screen",
    "overlay",
    "hard-light",
    "soft-light",
    "darken",
    "lighten",
    "addition",
    "subtract",
    "difference",
    "divide",
    "dodge",
    "burn",
    "linear-burn",
    "colour",
    "luminosity",
    "erase",
)
