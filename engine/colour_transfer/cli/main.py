"""The command group, and the one place where an error becomes a sentence on stderr."""

import importlib
import signal
import sys
from typing import NoReturn

import click

from ..common.errors import ColourTransferError
from ..common.runtime import missing_runtime
from ..common.version import VERSION
from .flags import usual_spelling
from .messages import forget_notes, report_error

# Each command's module, imported only when that command is run or listed.
COMMAND_MODULES = {
    "apply": "apply",
    "fit": "fit",
    "engine": "engine",
    "install": "setup",
    "uninstall": "setup",
    "doctor": "setup",
    "demo": "setup",
}
INTERRUPTED = 130


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMAND_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMAND_MODULES:
            return None
        return getattr(
            importlib.import_module(f".commands.{COMMAND_MODULES[cmd_name]}", __package__), cmd_name
        )


@click.group(
    cls=LazyGroup,
    invoke_without_command=True,
    context_settings={
        "help_option_names": ["-h", "--help"],
        "max_content_width": 100,
        "token_normalize_func": usual_spelling,
    },
)
@click.version_option(VERSION, message="colour-transfer %(version)s")
@click.pass_context
def cli(context: click.Context) -> None:
    """Give pictures and video the colours of other pictures."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def run(arguments: list[str] | None = None) -> int:
    """Runs one command and returns its exit status."""
    forget_notes()
    try:
        status = cli.main(arguments, prog_name="colour-transfer", standalone_mode=False)
        return status if isinstance(status, int) else 0
    except click.ClickException as error:
        report_error(error.format_message())
        return error.exit_code
    except click.Abort:
        report_error("Interrupted; nothing was left half written.")
        return INTERRUPTED
    except ColourTransferError as error:
        report_error(str(error))
    except MemoryError:
        report_error("There is not enough memory for a picture of this size.")
    except OSError as error:
        report_error(
            f"{error.strerror}: {error.filename}."
            if error.filename
            else missing_runtime(sys.executable) or f"{error}."
        )
    return 1


def main() -> NoReturn:
    # Being told to stop unwinds like Ctrl-C, so that temporary files are removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(run())
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        cause = missing_runtime(sys.executable) if isinstance(error, ImportError | OSError) else None
        report_error(
            cause or f"Colour Transfer met a fault of its own ({error!r}); PYTHONDEVMODE=1 shows where."
        )
        sys.exit(1)
