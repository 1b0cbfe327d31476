"""A plug-in as a zip, for Krita's importer or GIMP's plug-ins folder."""

import stat
import zipfile
from pathlib import Path

from colour_transfer.common.disk import replacing

from .deploy import GIMP_LAUNCHER, Files

_UNIX = 3
_DOS_FOLDER = 0x10


def write_zip(path: Path, files: Files) -> None:
    """With no dates and no owner, so the same files give the same zip on any system."""
    # Without an entry for its folder, Krita finds no plug-in.
    folders = {f"{name.partition('/')[0]}/": b"" for name in files if "/" in name}
    with replacing(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        for name, content in sorted({**folders, **files}.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system = _UNIX
            if name in folders:
                entry.external_attr = (stat.S_IFDIR | 0o755) << 16 | _DOS_FOLDER
            else:
                entry.external_attr = (
                    stat.S_IFREG | (0o755 if name.endswith(GIMP_LAUNCHER) else 0o644)
                ) << 16
                entry.compress_type = zipfile.ZIP_DEFLATED
            archive.writestr(entry, content)
