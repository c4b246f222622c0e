"""Build the website and print it, with the solutions unfolded, to _build/smallnoise.pdf."""

import argparse

from tools.book import Book
from tools.errors import run_command
from tools.site.browser import open_browser
from tools.site.build import build_site
from tools.site.pdf import print_book


def main() -> None:
    argparse.ArgumentParser(prog="python run.py pdf", description=__doc__).parse_args()
    book = Book.load()
    target = book.root / "_build" / "smallnoise.pdf"
    site = build_site(book)
    with open_browser() as browser:
        print_book(book, site, browser, target)
    print(f"The PDF is ready: {target}")


if __name__ == "__main__":
    run_command(main)
