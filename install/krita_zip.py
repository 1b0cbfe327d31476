"""The docker as a zip for Krita's own Tools > Scripts > Import Python Plugin from File."""

import zipfile
from pathlib import Path

from colour_transfer.common.disk import replacing

from .deploy import KRITA_PLUGIN, krita_files


def write_krita_zip(path: Path) -> None:
    with replacing(path) as temporary, zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.mkdir(KRITA_PLUGIN, 0o755)  # without an entry for the folder, Krita finds no plug-in
        for name, content in krita_files().items():
            archive.writestr(name, content)
