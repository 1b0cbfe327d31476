"""The engine's process. Clients start it; people use `colour-transfer engine start`."""

import argparse
import contextlib
import os
import signal
import sys

from ..client.folders import engine_folder, log_file, snap_folders
from ..client.launch import EXIT_ALREADY_RUNNING
from ..common.errors import ColourTransferError
from ..common.version import VERSION
from .daemon import Daemon
from .endpoint import AlreadyRunning, Endpoint
from .log import start_log

IDLE_SECONDS = 600


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m colour_transfer.server", description=__doc__)
    parser.add_argument("--keep-running", action="store_true", help="never exit for being idle")
    parser.add_argument("--idle-seconds", type=float, default=IDLE_SECONDS, help="exit when idle this long")
    parser.add_argument("--tcp", action="store_true", help="listen on loopback TCP, as on Windows")
    parser.add_argument("--started-by", default=VERSION, help="the version of the client that starts it")
    arguments = parser.parse_args()

    # Core's pool already fills the cores, and the fit's matrices are too small to gain from more.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[variable] = "1"
    # A preview takes the GIL a few dozen times, and should not wait long for another client's fit.
    sys.setswitchinterval(0.0005)

    with contextlib.ExitStack() as cleanup:
        try:
            endpoints = [cleanup.enter_context(Endpoint(engine_folder(), arguments.tcp))]
        except AlreadyRunning:
            sys.exit(EXIT_ALREADY_RUNNING)
        except ColourTransferError as error:
            sys.exit(str(error))
        for folder in snap_folders():
            # Both editors' snaps may use the network; whether they may use our Unix socket is unknown.
            with contextlib.suppress(AlreadyRunning, ColourTransferError):
                endpoints.append(cleanup.enter_context(Endpoint(folder, tcp=True)))
        start_log(log_file())
        daemon = Daemon(
            endpoints, None if arguments.keep_running else arguments.idle_seconds, arguments.started_by
        )
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: daemon.stop("it received a signal"))
        daemon.run()
    os._exit(0)  # an orderly exit would wait for threads busy with work that nobody wants any more


if __name__ == "__main__":
    main()
