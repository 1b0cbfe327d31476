"""The manual that each plug-in carries."""

import re

from colour_transfer.install.deploy import MANUAL, gimp_files, krita_files
from colour_transfer.install.manual import manual_files


def test_both_plug_ins_carry_it_and_every_link_and_picture_in_it_is_there():
    gimp, krita = (
        {name.partition(f"{MANUAL}/")[2]: data for name, data in files().items() if MANUAL in name}
        for files in (gimp_files, krita_files)
    )
    assert gimp == krita
    pages = {name: data.decode() for name, data in gimp.items() if name.endswith(".html")}
    assert {"gimp.html", "krita.html", "controls.html"} <= set(pages)
    for name, page in pages.items():
        for file, anchor in re.findall(r'(?:href|src)="(?!https:)([^"#]*)#?([^"]*)"', page):
            assert (file or name) in gimp
            assert not anchor or f'id="{anchor}"' in pages[file or name]


def test_a_page_that_is_not_carried_is_named_but_not_linked(tmp_path):
    (tmp_path / "gimp.md").write_text(
        "# GIMP\n\n[The *API*](api.md#fit), [this](gimp.md#gimp), <b>\n\n|a|\n|-|\n"
    )
    page = manual_files(tmp_path)["gimp.html"].decode()
    assert '<p>The <em>API</em>, <a href="gimp.html#gimp">this</a>, &lt;b&gt;</p>' in page
    assert "<th>a</th>" in page
