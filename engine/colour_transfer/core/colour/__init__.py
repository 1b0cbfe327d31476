"""What stored values mean: profiles, conversion, gamut, and colours as people write them."""
