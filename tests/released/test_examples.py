"""The examples of each release's manual still run."""

from pathlib import Path

import pytest

from tests.examples import run_examples

PAGES = sorted((Path(__file__).parents[1] / "fixtures").glob("examples-*/*.txt"))


# The protocol's client is run by test_messages.py.
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.stem != "protocol"],
    ids=lambda page: f"{page.parent.name}/{page.stem}",
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page.read_text(encoding="utf-8"))
