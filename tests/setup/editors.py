"""What the tests in both editors need: settings that lead to the mirror, and the editor's own Python."""

import json
import re
import subprocess
import zipfile

from colour_transfer.common.version import VERSION
from colour_transfer.setup.uv import LOG_FILE
from tests.waiting import wait_until

_PATIENCE = 900  # a whole set-up, on a busy machine
_ASK = """
import json, sys, time
sys.path.insert(0, sys.argv[1])
from colour_transfer.client.engine import Engine
from colour_transfer.setup import flow, needs, offers
def settled(shown):
    while shown.view().is_busy:
        time.sleep(0.05)
    return vars(shown.view())
def pressed():
    shown = flow.Flow(offers.set_up_offer)
    shown.press()
    return settled(shown)
def failure():
    try:
        Engine().status()
    except ValueError as error:
        return str(error)
print(json.dumps(eval(sys.argv[2])))
"""


def ask_plug_in(python, plug_in, expression, environment=None, prefix=()):
    """The expression's value in a Python that has only the plug-in's lib/, run by `prefix`."""
    command = [*prefix, python, "-I", "-S", "-c", _ASK, plug_in / "lib", expression]
    return json.loads(subprocess.check_output(command, env=environment))


def await_set_up(condition, home):
    """Gives up as soon as the log shows a failure."""
    log = home / "tools" / LOG_FILE

    def has_failed():
        return log.exists() and re.search(r"^\w*error:", log.read_text(), re.IGNORECASE | re.MULTILINE)

    wait_until(lambda: not has_failed())  # the last attempt's
    wait_until(lambda: condition() or has_failed(), _PATIENCE)
    assert not has_failed(), log.read_text()


def lead_to(mirror, home):
    (home / ".config/uv").mkdir(parents=True)
    (home / ".config/uv/uv.toml").write_text(
        f'index-url = "{mirror.index}"\npython-downloads = "never"\n'
        f'python-install-mirror = "http://{mirror.host}/python"\n'
    )


def unzip(path, folder):
    """As a file manager does, which keeps the run bit."""
    with zipfile.ZipFile(path) as archive:
        for entry in archive.infolist():
            (folder / archive.extract(entry, folder)).chmod(entry.external_attr >> 16 & 0o777)


def renumber(plug_in, version):
    """Makes an unzipped plug-in, and the wheel in it, those of another release."""

    def changed(name, data):
        is_numbered = re.search(r"version\.py$|METADATA$|RECORD$", name)
        return data.replace(VERSION.encode(), version.encode()) if is_numbered else data

    (source,), (wheel,) = plug_in.rglob("version.py"), plug_in.rglob("*.whl")
    source.write_bytes(changed(source.name, source.read_bytes()))
    renamed = wheel.with_name(wheel.name.replace(VERSION, version))
    with zipfile.ZipFile(wheel) as old, zipfile.ZipFile(renamed, "w") as new:
        for name in old.namelist():
            new.writestr(name.replace(VERSION, version), changed(name, old.read(name)))
    wheel.unlink()
