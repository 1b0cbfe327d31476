import os
import shutil
import subprocess

import pytest

from colour_transfer.client.installed import environment_folder
from colour_transfer.setup import lock
from colour_transfer.setup.environment import working_environment
from colour_transfer.setup.job import Job
from colour_transfer.setup.steps import tools_folder
from colour_transfer.setup.uv import using_uv


def install(*names, job=None, afresh=False):
    """The engine's road, with a few small packages in place of all."""
    pins = [pin for pin in lock.pins(lock.ENGINE) if pin.name in names]
    with (
        using_uv(tools_folder(), job or Job()) as uv,
        working_environment(uv, environment_folder(), afresh=afresh) as python,
    ):
        uv.install(python, pins, "packages")
    return python


def find_python(version):
    """Asked with PYENV_VERSION, as pyenv puts every version on PATH but runs only the chosen one."""
    if program := shutil.which(f"python{version}"):
        command = [program, "-c", "import sys; print(sys.executable)"]
        probe = subprocess.run(command, env={**os.environ, "PYENV_VERSION": version}, capture_output=True)
        if probe.returncode == 0:
            return os.fsdecode(probe.stdout.strip())
    pytest.skip(f"python{version} is not on PATH")
