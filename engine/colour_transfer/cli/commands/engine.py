"""colour-transfer engine start | stop | status"""

from typing import Any

import click

NOT_RUNNING = 3  # as for a system service


@click.group(invoke_without_command=True)
@click.pass_context
def engine(context: click.Context) -> None:
    """Control the process that works for GIMP and Krita.

    The plug-ins start it when they need it, and it exits after ten idle minutes.
    """
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


@engine.command()
@click.option(
    "--keep-running",
    is_flag=True,
    help="Never exit for being idle. For an editor in a sandbox (Flatpak, Snap), which cannot start it.",
)
@click.option("--tcp", is_flag=True, help="Listen on loopback TCP instead of a Unix socket, as on Windows.")
def start(keep_running: bool, tcp: bool) -> None:
    """Start the engine, unless it is running."""
    from ...server.control import start_engine

    _describe(start_engine(keep_running, tcp))


@engine.command()
def stop() -> None:
    """Stop the engine, even a frozen one."""
    from ...server.control import stop_engine

    click.echo("The engine has stopped." if stop_engine() else "The engine was not running.")


@engine.command()
@click.pass_context
def status(context: click.Context) -> None:
    """Describe the engine. The exit status is 3 if none is running."""
    from ...server.control import engine_status

    found = engine_status()
    if found is None:
        click.echo("The engine is not running.")
        context.exit(NOT_RUNNING)
    _describe(found)


def _describe(found: dict[str, Any]) -> None:
    from ...client.folders import log_file

    click.echo(f"The engine is running until it is {'stopped' if found['keep_running'] else 'idle'}.")
    for name in ("version", "pid", "transport", "requests", "fits"):
        click.echo(f"  {name:<10} {found[name]}")
    click.echo(f"  {'log':<10} {click.format_filename(log_file())}")
