"""The user's own settings for uv and pip say where packages come from."""

import pytest

from colour_transfer.setup.sources import users_sources

PIP, UV = ".config/pip/pip.conf", ".config/uv/uv.toml"
PIP_SETTINGS = "[global]\nindex-url = http://pip.invalid/simple\n"
UV_TABLES = """
[[index]]
url = "http://further.invalid/simple"
[[index]]
name = "ours"  # the company's
url = 'http://uv.invalid/simple'
default = true
"""


@pytest.mark.parametrize(
    ("files", "variables", "name"),
    [
        ({}, {}, "the Python Package Index"),
        ({PIP: PIP_SETTINGS}, {}, "pip.invalid"),
        ({PIP: "\ufeff" + PIP_SETTINGS.replace("\n", "\r\n").replace("-", "_")}, {}, "pip.invalid"),
        ({".pip/pip.conf": PIP_SETTINGS}, {}, "pip.invalid"),
        ({PIP: f"[install]\nindex-url = http://a:50%@own.invalid\n{PIP_SETTINGS}"}, {}, "own.invalid"),
        ({PIP: "no heading\x00", UV: "[[["}, {}, "the Python Package Index"),
        ({PIP: PIP_SETTINGS}, {"PIP_INDEX_URL": "http://set.invalid:81/"}, "set.invalid:81"),
        ({PIP: PIP_SETTINGS, UV: 'index-url = "http://uv.invalid/simple"'}, {}, "uv.invalid"),
        ({PIP: PIP_SETTINGS, UV: UV_TABLES}, {}, "uv.invalid"),
        ({UV: UV_TABLES}, {"UV_DEFAULT_INDEX": "ours=http://set.invalid"}, "set.invalid"),
    ],
)
def test_the_index(home, monkeypatch, files, variables, name):
    monkeypatch.delenv("PIP_INDEX_URL")
    if users_sources().index:
        pytest.skip("this machine names an index for all its users")
    for file, text in files.items():
        (home / file).parent.mkdir(parents=True, exist_ok=True)
        (home / file).write_text(text)
    for variable, text in variables.items():
        monkeypatch.setenv(variable, text)
    assert users_sources().index_name == name
