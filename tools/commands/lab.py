"""Open your own copies of the chapters, in my_notebooks, in JupyterLab. Other options go to JupyterLab."""

import argparse
from pathlib import Path

from jupyterlab.labapp import LabApp
from nbformat.sign import NotebookNotary

from tools.book import Book
from tools.errors import BookError, run_command
from tools.notebooks import store


def copy_notebooks(book: Book, folder: Path) -> None:
    """Bring the copies up to date with the book, except those that the reader has edited."""
    for page in book.executable_pages():
        copy = folder / page.notebook.name
        if store.is_edited(copy):
            print(f"Keeping your edits in {copy.name}. For a fresh copy, rename or delete it.")
            continue
        if not page.notebook.exists():
            raise BookError(f"{page.notebook.name} is missing. Run: python run.py notebooks {page.name}")
        store.write(store.read(page.notebook), copy)
        # JupyterLab strips the sliders' handlers from a notebook that it does not trust.
        NotebookNotary().sign(store.read(copy))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py lab", description=__doc__)
    _, options = parser.parse_known_args()
    book = Book.load()
    folder = book.root / "my_notebooks"
    copy_notebooks(book, folder)
    first = f"/lab/tree/{book.pages[0].notebook.name}"
    LabApp.launch_instance([f"--ServerApp.root_dir={folder}", f"--LabApp.default_url={first}", *options])


if __name__ == "__main__":
    run_command(main)
