"""`colour-transfer fit`."""

from pathlib import Path
from typing import Any

import click

from ...common.options import LUT_SIZE
from ..flags import PATH, OrderedCommand, everyday_flags, expert_flags, option_flag


@click.command(cls=OrderedCommand, short_help="Fit a look and save it, or export it as a LUT.")
@click.argument("targets", nargs=-1, type=PATH, metavar="TARGET")
@click.option(
    "-o",
    "--output",
    required=True,
    type=PATH,
    metavar="LOOK",
    help="LOOK.json for a look, LOOK.cube for a LUT, or LOOK.png for a Hald CLUT.",
)
@everyday_flags
@option_flag(LUT_SIZE)
@expert_flags
def fit(targets: tuple[Path, ...], output: Path, **flags: Any) -> None:
    """Fits the look that gives TARGET a palette's colours, and saves it.

    TARGET is anything that apply takes. Saved looks and pins alone need none.
    """
    from ..core_loading import load_core_meanwhile

    load_core_meanwhile()
    from ..saving import export

    export(targets, output, flags)
