"""Print the built site as one PDF.

The pages are joined into one web page first, so that page numbers run on and links work inside the PDF.
"""

import html
import shutil
import tempfile
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Browser

from tools.book import Book, Page
from tools.site.browser import serve, visit

_FOOTER = (
    '<div style="width: 100%; text-align: center; font-size: 9px"><span class="pageNumber"></span></div>'
)
_SCREEN_ONLY = ".notebook-links, .headerlink, .toctree-wrapper, .cell details.hide, .tag_hide-cell"


def print_book(book: Book, site: Path, browser: Browser, target: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(site, Path(scratch) / "site")
        # The joined page takes the first page's place, where every relative address already works.
        first = f"{book.pages[0].docname}.html"
        (copy / first).write_text(_joined(book, site), encoding="utf-8")
        with serve(copy) as url, browser.new_page(color_scheme="light") as tab:
            tab.emulate_media(media="print")
            tab.set_viewport_size({"width": 794, "height": 1123})  # the width of the text, before scaling
            visit(tab, url + first)
            tab.evaluate("fitWideOutputs()")
            tab.pdf(
                path=target,
                format="A4",
                scale=0.81,
                margin={"top": "20mm", "bottom": "22mm", "left": "20mm", "right": "20mm"},
                print_background=True,
                display_header_footer=True,
                header_template="<div></div>",
                footer_template=_FOOTER,
                outline=True,
                tagged=True,
            )


def _parse(site: Path, page: Page) -> BeautifulSoup:
    return BeautifulSoup((site / f"{page.docname}.html").read_text(encoding="utf-8"), "html.parser")


def _joined(book: Book, site: Path) -> str:
    head = _parse(site, book.pages[0]).select("head")[0]
    head.select("title")[0].string = book.title
    for script in head.select("script"):
        if "mathjax" not in str(script).lower():
            script.decompose()  # the rest fold solutions and run menus that are not here
    contents = "".join(
        f'<li><a href="#{page.name}">{html.escape(page.numbered_title)}</a></li>' for page in book.pages
    )
    cover = (
        f'<div class="cover"><p class="title">{html.escape(book.title)}</p>'
        f"<p>{html.escape(book.author)}</p><ul>{contents}</ul></div>"
    )
    articles = "".join(str(_article(site, page)) for page in book.pages)
    return (
        f'<!DOCTYPE html><html lang="en" data-theme="light">{head}<script>{_FIT}</script>'
        f'<body class="whole-book"><div class="bd-content">{cover}{articles}</div></body></html>'
    )


def _article(site: Path, page: Page) -> Tag:
    """The page's content, with ids and links that are unique in the whole book."""
    article = _parse(site, page).select("article.bd-article")[0]
    for element in article.select(_SCREEN_ONLY):
        element.extract()
    for element in article.select("[id]"):
        element["id"] = f"{page.name}--{element['id']}"
    article["id"] = page.name
    for link in article.select("a[href]"):
        target = urlsplit(str(link["href"]))
        if not target.scheme:
            name = PurePosixPath(target.path).stem or page.name
            link["href"] = f"#{name}--{target.fragment}" if target.fragment else f"#{name}"
    return article


# Paper cannot scroll, so whatever would scroll on the site is shrunk to fit.
_FIT = """function fitWideOutputs() {
  for (const box of document.querySelectorAll("div.math, .output, .pst-scrollable-table-container")) {
    const parts = [box, ...box.querySelectorAll("mjx-container[display], pre")];
    const fit = Math.min(...parts.map(part => part.clientWidth / part.scrollWidth || 1));
    if (fit < 0.995) box.style.zoom = 0.97 * fit;
  }
}"""
