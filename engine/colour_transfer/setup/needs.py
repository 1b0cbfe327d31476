"""Whether there is anything to offer. The plug-ins ask often, so this imports little and runs nothing."""

from __future__ import annotations

from ..client.folders import engine_folder
from ..client.installed import CARRIED, environment_folder, finished_version, program_in, release
from ..client.locks import engine_lives
from ..common.extras import lacking
from ..common.version import VERSION

_ENGINE_FAULTS = ("The engine", "work with the engine", "where the engine", "unexpected fault", "be loaded (")


def is_ready() -> bool:
    """A plug-in that an engine deployed has nothing to set up."""
    return not CARRIED.is_dir() or is_current()


def is_current() -> bool:
    """Whether our own environment has this version or a later one. A sandbox may hide its Python from us."""
    environment = environment_folder()
    return release(finished_version(environment)) >= release(VERSION) and (
        program_in(environment, "python").exists() or engine_lives(engine_folder())
    )


def help_label(error_text: str) -> str | None:
    """The label of the button that belongs beside this error, if any does."""
    extra = lacking(error_text)
    if extra:
        return f"Download {extra.library}…"
    return "Diagnose…" if any(words in error_text for words in _ENGINE_FAULTS) else None
