"""The committed notebooks. nbval checks their outputs; these tests check that it has all of them to check."""

import pytest

from tools.notebooks import store
from tools.notebooks.compose import compose

from .support import BOOK, NOTEBOOK_PAGES, RAW_MYST, for_each, markdown_of

pytestmark = pytest.mark.whole_book


def test_every_page_with_code_has_a_notebook_and_there_is_no_other():
    assert set((BOOK.root / "book").glob("*.ipynb")) == {page.notebook for page in BOOK.executable_pages()}


@for_each(NOTEBOOK_PAGES)
def test_the_notebook_matches_its_source(page):
    def cells(notebook):
        return [(cell.cell_type, cell.source, cell.metadata) for cell in notebook.cells]

    expected = compose(BOOK, page, BOOK.configured_address, alone=False)
    assert cells(store.read(page.notebook)) == cells(expected), f"run: python run.py notebooks {page.name}"


@for_each(NOTEBOOK_PAGES)
def test_no_cell_escapes_nbval(page):
    for cell in store.read(page.notebook).cells:
        if cell.cell_type == "code":
            assert cell.execution_count, "nbval does not compare a cell that was never run"
            markers = " ".join([cell.source, *cell.metadata.get("tags", ())]).lower()
            assert not any(word in markers for word in ("nbval", "pytest_validate", "raises-exception"))


@for_each(NOTEBOOK_PAGES)
def test_the_notebook_shows_no_myst(page):
    assert not RAW_MYST.search(markdown_of(store.read(page.notebook)))
