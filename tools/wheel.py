"""Build the library's wheel."""

import subprocess
import sys
from pathlib import Path

from tools.book import Book
from tools.errors import BookError


def build_wheel(book: Book, folder: Path) -> Path:
    command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", str(folder)]
    result = subprocess.run(command, cwd=book.root, capture_output=True, text=True)
    if result.returncode or not (folder / book.wheel).exists():
        raise BookError(f"Could not build {book.wheel}:\n{result.stdout}{result.stderr}")
    return folder / book.wheel
