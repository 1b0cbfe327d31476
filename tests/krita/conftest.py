import pytest

from colour_transfer.client.folders import home_folder
from tests.editors.machine import skip_if_missing

from .launch import missing, running_krita
from .pictures import CAT, COFFEE, ROCKET


@pytest.fixture(scope="package")
def one_krita(request, tmp_path_factory):
    """Without OpenGL, which is slow on a virtual display, unless the test's parameter asks for it."""
    opengl = getattr(request, "param", None) == "opengl"
    skip_if_missing(missing())
    home = tmp_path_factory.mktemp("krita") / "hôme of Zoë"
    with running_krita(home, shared=[tmp_path_factory.getbasetemp()], opengl=opengl) as running:
        yield running


@pytest.fixture
def krita(one_krita):
    """With no document open."""
    (home_folder() / "settings.json").unlink(missing_ok=True)
    yield one_krita
    one_krita.dialogs.close_all()
    one_krita.close_all()
    assert one_krita.module("driver").take_escaped() == []


@pytest.fixture
def scene(krita):
    """The docker is about to give Cat the colours of Rocket; Coffee is a layer too."""
    krita.new({"Coffee": COFFEE, "Rocket": ROCKET, "Cat": CAT})
    return krita
