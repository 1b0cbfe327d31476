"""Pays every first-use cost ahead of time."""

import numpy as np

from .fit.fitting import Sample, fit
from .recolour.blend import blend


def warm_up() -> None:
    """Importing a kernel compiles or loads it for every pixel format; a tiny job starts the rest."""
    ramp = np.arange(192, dtype=np.uint8).reshape(8, 8, 3)
    blend(ramp, [fit(Sample(ramp), Sample(ramp // 2))], regrain=True)
