"""MkDocs hooks, by which pages that are written for the repository also work as a site.

A link that leaves docs/, such as `../proofs/qft.pq`, leads to a copy under source/ on the site.
"""

import json
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

UPWARD_LINK = re.compile(r"(?<=\]\()\.\./[^)#\s]*")
TABLE_ROW = re.compile(r"^\|.*\|$", re.MULTILINE)
CODE_SPAN = re.compile(r"`[^`]*`")
# These files are shown as pages. Any other is copied as it is.
LANGUAGES = {".pq": "pq", ".py": "python", ".v": "coq", ".md": "markdown", ".txt": "text"}
# A folder lists only these, which leaves out what a build has put there.
LISTED = {*LANGUAGES, ".cert"}


def on_config(config: MkDocsConfig) -> None:
    try:
        get_lexer_by_name("pq")
    except ClassNotFound:
        raise PluginError("nothing colours .pq blocks: pip install '.[docs]'") from None


def on_files(files: Files, config: MkDocsConfig) -> None:
    colours = HtmlFormatter(style="default").get_style_defs(".codehilite")
    files.append(File.generated(config, "colours.css", content=colours))
    root = Path(config.docs_dir).resolve().parent
    linked = {
        target
        for page in files.documentation_pages()
        for link in UPWARD_LINK.findall(page.content_string)
        if (target := outside_target(link, page, config))
    }
    listed = {path for folder in linked if folder.is_dir() for path in listed_in(folder)}
    for path in sorted(linked | listed):
        address = address_of(path, root)
        if path.is_dir():
            files.append(File.generated(config, address, content=folder_page(path, root)))
        elif path.suffix in LANGUAGES:
            files.append(File.generated(config, address, content=file_page(path, root)))
        else:
            files.append(File.generated(config, address, abs_src_path=str(path)))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    if page.file.generated_by:
        return markdown
    root = Path(config.docs_dir).resolve().parent

    def redirected(link: re.Match[str]) -> str:
        target = outside_target(link[0], page.file, config)
        if target is None:
            return link[0]  # MkDocs reports it if it is broken
        return posixpath.relpath(address_of(target, root), posixpath.dirname(page.file.src_uri))

    return TABLE_ROW.sub(with_plain_bars, UPWARD_LINK.sub(redirected, markdown))


def on_post_build(config: MkDocsConfig) -> None:
    """A search finds the manual's pages, and not the copies of source files."""
    path = Path(config.site_dir, "search", "search_index.json")
    index = json.loads(path.read_text(encoding="utf-8"))
    index["docs"] = [each for each in index["docs"] if not each["location"].startswith("source/")]
    path.write_text(json.dumps(index), encoding="utf-8")


def with_plain_bars(row: re.Match[str]) -> str:
    """GitHub needs a backslash before a bar in a table's code, and MkDocs would print it."""
    return CODE_SPAN.sub(lambda code: code[0].replace(r"\|", "|"), row[0])


def outside_target(link: str, page: File, config: MkDocsConfig) -> Path | None:
    """The file or folder that a link names, if it is in the repository but not in docs/."""
    docs = Path(config.docs_dir).resolve()
    target = ((docs / page.src_uri).parent / link).resolve()
    is_outside = docs.parent in target.parents and not target.is_relative_to(docs)
    return target if is_outside and target.exists() else None


def listed_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        is_foreign = any(part.startswith(".") or part == "node_modules" for part in parts)
        if path.suffix in LISTED and not is_foreign:
            yield path


def address_of(path: Path, root: Path) -> str:
    address = f"source/{path.relative_to(root).as_posix()}"
    if path.is_dir():
        return f"{address}/index.md"
    return f"{address}.md" if path.suffix in LANGUAGES else address


def heading(path: Path, root: Path) -> str:
    return f"# `{path.relative_to(root).as_posix()}`\n\n"


def file_page(path: Path, root: Path) -> str:
    fence = "`" * 8  # longer than any that a file has itself
    text = path.read_text(encoding="utf-8")
    return f"{heading(path, root)}{fence}{LANGUAGES[path.suffix]}\n{text}\n{fence}\n"


def folder_page(folder: Path, root: Path) -> str:
    here = posixpath.dirname(address_of(folder, root))
    rows = [
        f"- [`{path.relative_to(folder).as_posix()}`]({posixpath.relpath(address_of(path, root), here)})\n"
        for path in listed_in(folder)
    ]
    return heading(folder, root) + "".join(rows)
