"""The socket: the wire format, connect-or-start, and the engine's requests as methods.

It runs inside the editors, so it needs only Python 3.8, msgpack and `common`.
"""

import sys

from ..common import disk, errors, geometry, limits, options, version

# Other programs may import these from here.
for _module in (disk, errors, geometry, limits, options, version):
    sys.modules[f"{__name__}.{_module.__name__.rpartition('.')[2]}"] = _module
