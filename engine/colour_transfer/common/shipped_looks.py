"""The looks that come with Colour Transfer: the name to give as a palette, and the label."""

SHIPPED_LOOKS = {
    "golden": "Golden hour",
    "cinema": "Cinema",
    "moonlit": "Moonlit",
    "faded": "Faded film",
    "woodland": "Woodland",
    "autumn": "Autumn",
    "arctic": "Arctic",
    "pastel": "Pastel",
    "neon": "Neon night",
    "bleach": "Bleach bypass",
    "sepia": "Sepia",
    "noir": "Noir",
}
