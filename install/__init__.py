"""Setting up: the bootstrap, finding editors, deploying the plug-ins, `doctor` and `demo`.

This file and the scripts keep to syntax that any Python reads, so that an old one gets this far.
"""

import sys

if sys.version_info < (3, 8):  # noqa: UP036
    sys.exit(
        "Error: Colour Transfer's installer needs Python 3.8 or newer, but this is Python "
        + sys.version.split()[0]
        + "; run it with a newer one, or install a plug-in from its zip, which needs none."
    )
