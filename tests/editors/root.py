"""Runs an editor from a Debian root, for versions that the machine itself does not have."""

import sys
from pathlib import Path

import colour_transfer

# The system's own Python cannot be mounted into a root, so then the engine has to run outside it.
HOLDS_ENGINE = sys.base_prefix != "/usr"

# Arguments: the root, the working folder, folders to mount, "--", the command.
_ENTER = """
PATH=$PATH:/usr/sbin:/sbin; root=$1; folder=$2; shift 2
while [ "$1" != -- ]; do mkdir -p "$root$1" && mount --rbind "$1" "$root$1" || exit; shift; done; shift
exec chroot "$root" env -C "$folder" "$@"
"""


def in_root(root, folder, command, shared=()):
    """A command that runs `command` in `folder` inside `root`, or `command` itself if there is no root.

    `folder`, the `shared` folders and the engine keep their paths. The mounts end with the process.
    """
    if not root:
        return list(command)
    mounts = [*shared, folder, "/dev", "/proc"]
    if HOLDS_ENGINE:
        mounts += [sys.base_prefix, sys.prefix, Path(colour_transfer.__file__).parents[1]]
    return ["unshare", "-m", "sh", "-c", _ENTER, "sh", *map(str, [root, folder, *mounts, "--", *command])]
