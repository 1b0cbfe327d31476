"""Where things are on the screen, and who has the keyboard, for which there is no window manager."""

from colour_transfer_docker.qt import QtCore, QtWidgets
from krita import Krita

app = Krita.instance()
Application = QtWidgets.QApplication


def catch_up():
    Application.sync()


def place_in(widget, across):
    point = widget.mapToGlobal(QtCore.QPoint(round(widget.width() * across), widget.height() // 2))
    return point.x(), point.y()


def save(path):
    return Application.primaryScreen().grabWindow(0).save(path)


def place_on_canvas(x, y):
    """The picture must be in the middle of its view, as it is when opened."""
    view = app.activeWindow().activeView()
    document, centre = view.document(), _canvas().mapToGlobal(_canvas().rect().center())
    zoom = view.canvas().zoomLevel() * 72 / document.resolution()
    return (
        round(centre.x() + (x - document.width() / 2) * zoom),
        round(centre.y() + (y - document.height() / 2) * zoom),
    )


def focus_canvas():
    _canvas().activateWindow()
    _canvas().setFocus()


def has_keyboard():
    return _canvas().hasFocus()


def focused():
    return Application.focusWidget()


def is_transforming():
    widgets = Application.allWidgets()
    return any(w.inherits("KisToolTransformConfigWidget") and w.isEnabled() for w in widgets)


def trigger_later(action):
    """A dialog's event loop must not run inside a request."""
    QtCore.QTimer.singleShot(0, app.action(action).trigger)


def dialog():
    return Application.activeModalWidget()


def focus_in_dialog(name):
    if not dialog():
        return False
    field = dialog().findChild(QtWidgets.QWidget, name)
    dialog().activateWindow()
    field.setFocus()
    return field.hasFocus()


def _canvas():
    view = app.activeWindow().qwindow().findChild(QtWidgets.QMdiArea).currentSubWindow()
    kinds = ("KisOpenGLCanvas2", "KisQPainterCanvas")
    return next(w for w in view.findChildren(QtWidgets.QWidget) if w.metaObject().className() in kinds)
