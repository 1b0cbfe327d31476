"""Another name for `colour_transfer.editor` and its modules, by which other programs may import them."""

from __future__ import annotations

import importlib
import sys

from .. import editor

_SAME = "applying blending choices exporting host menus paths session transfer wording worker"

for _old, _new in {**{name: name for name in _SAME.split()}, "sampling": "samples"}.items():
    globals()[_old] = sys.modules[f"{__name__}.{_old}"] = importlib.import_module(f"{editor.__name__}.{_new}")
__path__: list[str] = []
globals()["transfer"].T = importlib.import_module(f"{editor.__name__}.fitter").T
