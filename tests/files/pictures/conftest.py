import pytest

from colour_transfer.files.pictures.reading import read_image


@pytest.fixture
def read(tmp_path):
    def read_bytes(data, name="no ending"):
        (tmp_path / name).write_bytes(data)
        return read_image(tmp_path / name)

    return read_bytes
