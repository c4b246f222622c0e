"""Regenerate the notebooks in book/ from their Markdown sources, with fresh outputs."""

import argparse

from tools.book import Book, Page
from tools.cores import side_by_side
from tools.errors import BookError, run_command
from tools.notebooks import store
from tools.notebooks.compose import compose
from tools.notebooks.execute import execute_page


def regenerate(book: Book, page: Page) -> str | None:
    """Returns what went wrong, so that one broken chapter does not hold up the others."""
    try:
        compose(book, page, book.configured_address)  # finds slips in the prose before the slow part
        notebook = compose(book, page, book.configured_address, executed=execute_page(page), alone=False)
    except BookError as error:
        return str(error)
    store.write(notebook, page.notebook)
    return None


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py notebooks", description=__doc__)
    parser.add_argument("names", nargs="*", help="chapter numbers or page names (default: all)")
    parser.add_argument("--force", action="store_true", help="overwrite notebooks that have been edited")
    arguments = parser.parse_args()
    book = Book.load()
    pages = book.executable_pages(arguments.names)
    if not arguments.force:
        store.refuse_to_overwrite(page.notebook for page in pages)
    if failures := list(filter(None, side_by_side(lambda page: regenerate(book, page), pages))):
        raise BookError("\n\n".join(failures))


if __name__ == "__main__":
    run_command(main)
