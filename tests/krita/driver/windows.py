"""A second main window, beside the first."""

from krita import Krita

from . import hands

app = Krita.instance()


def count():
    return len(app.windows())


def open_second():
    app.action("view_newwindow").trigger()
    app.windows()[1].qwindow().setGeometry(0, 0, 1000, 900)  # the first one's docker stays in sight


def close_second():
    for window in app.windows()[1:]:
        for view in window.views():
            view.document().waitForDone()
            view.document().setModified(False)
        window.qwindow().close()


def enter(index):
    """Whether that window has become the active one."""
    use_docker_of(index)
    window = app.windows()[index].qwindow()
    window.activateWindow()
    return window.isActiveWindow()


def use_docker_of(index):
    hands.use_window(app.windows()[index].qwindow())


def layers(index):
    return [node.name() for node in app.windows()[index].activeView().document().topLevelNodes()]
