"""The site that `make docs` builds. CI builds the whole; these build small ones with its settings."""

import json
import re
import shutil
from pathlib import Path

import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.exceptions import Abort

from support import ROOT

pytestmark = pytest.mark.long


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("docs").mkdir()
    Path("proofs").mkdir()
    for name in ("mkdocs.yml", "docs/site_hooks.py", "docs/site.css"):
        shutil.copy(ROOT / name, name)
    Path("proofs/coin.pq").write_text("coin = meas (force qinit0)\n")


def built(text):
    Path("docs/index.md").write_text(f"# Start\n\n{text}\n")
    build(load_config("mkdocs.yml", nav=["index.md"]))
    return Path("site/index.html").read_text()


def links_in(page):
    return {text: Path(href) for href, text in re.findall(r'<a href="([^"]*)">(.*?)</a>', page)}


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ("absent.md", "'absent.md', but the target is not found"),
        ("index.md#absent", "'index.md#absent', but there is no such anchor"),
        ("../proofs/absent.pq", "'../proofs/absent.pq', but the target is not found"),
        ("../absent", "unrecognized relative link '../absent'"),
        ("/proofs/coin.pq", "absolute link '/proofs/coin.pq'"),
    ],
)
def test_a_broken_link_stops_the_build(link, reason, caplog):
    with pytest.raises(Abort):
        built(f"[here]({link})")
    assert reason in caplog.text


def test_a_page_that_the_nav_lacks_stops_the_build(caplog):
    Path("docs/stray.md").write_text("# Stray\n")
    with pytest.raises(Abort):
        built("")
    assert re.search(r'not included in the "nav".*\n.*stray.md', caplog.text)


def test_links_that_leave_the_docs_lead_to_copies():
    Path("proofs/coin.cert").write_text("{}\n")
    Path("proofs/coin.vo").write_bytes(b"compiled")
    links = links_in(built("[file](../proofs/coin.pq), [folder](../proofs)"))
    assert "qinit0" in ("site" / links["file"]).read_text()
    folder = "site" / links["folder"]
    listed = links_in(folder.read_text())
    assert (folder.parent / listed["<code>coin.cert</code>"]).read_text() == "{}\n"
    assert "coin.vo" not in folder.read_text()
    index = json.loads(Path("site/search/search_index.json").read_text())
    assert {each["location"].partition("#")[0] for each in index["docs"]} == {"index.html"}


def test_code_is_coloured_and_nothing_comes_from_the_network():
    page = built(
        "```pq\nf :: forall n. Qubit\n```\n\n| Form |\n|---|\n| `forall n \\| n > 1` |",
    )
    keyword = re.search(r'<span class="(\w+)">forall</span>', page)[1]
    assert f".codehilite .{keyword} {{" in Path("site/colours.css").read_text()
    assert "<td><code>forall n | n &gt; 1</code></td>" in page
    loaded = re.findall(r'<(?:script|link|img)\b[^>]*\b(?:src|href)="([^"]*)"', page)
    assert "colours.css" in loaded
    assert [address for address in loaded if not Path("site", address).is_file()] == []
