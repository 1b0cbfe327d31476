"""The questions and file choosers that the docker opens."""

from colour_transfer_docker.qt import QtWidgets


def _dialog(kind):
    return next(
        (w for w in QtWidgets.QApplication.topLevelWidgets() if isinstance(w, kind) and w.isVisible()), None
    )


def close_all():
    while dialog := _dialog(QtWidgets.QDialog):
        dialog.reject()


def question():
    box = _dialog(QtWidgets.QMessageBox)
    return box.text() if box else ""


def answer(label):
    next(
        button
        for button in _dialog(QtWidgets.QMessageBox).buttons()
        if button.text().replace("&", "") == label
    ).click()


def file_dialog():
    return _dialog(QtWidgets.QFileDialog)


def file_preview_width():
    picture = file_dialog().findChild(QtWidgets.QLabel, "preview").pixmap()
    return picture.width() if picture else 0


def answer_file_dialog(path):
    dialog = file_dialog()
    dialog.findChild(QtWidgets.QLineEdit, "fileNameEdit").setText(path)
    dialog.accept()
