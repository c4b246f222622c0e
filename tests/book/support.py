"""What several of the book's tests share."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tools.book import ROOT, Book
from tools.cores import WORKERS
from tools.notebooks.source import exercises

BOOK = Book.load()
NOTEBOOK_PAGES = [page for page in BOOK.pages if page.executable]
SAMPLE = Path(__file__).parent / "sample"

# Directives, roles, labels, options and links to sources: written apart from the converter's own pattern.
RAW_MYST = re.compile(
    r"(```|:::)\{|\{[\w:]+\}`|\$\$ *\([\w:-]+\)$|^\(.+\)=$|^:\w+:|\]\((?!http)[^)]*\.md\b", re.MULTILINE
)


def for_each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def pages_with(kinds):
    return [page for page in NOTEBOOK_PAGES if any(exercise.kind in kinds for exercise in exercises(page))]


def markdown_of(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def outputs_of(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def errors_of(notebook):
    return [f"{out.ename}: {out.evalue}" for out in outputs_of(notebook) if out.output_type == "error"]


def run_ahead(request, job):
    """For a fixture: runs `job` on the pages of the selected tests that use it, and gives futures by page."""
    users = [item for item in request.session.items if request.fixturename in item.fixturenames]
    pages = dict.fromkeys(item.callspec.params["page"] for item in users)
    with ThreadPoolExecutor(WORKERS) as pool:
        yield {page: pool.submit(job, page) for page in pages}
        pool.shutdown(cancel_futures=True)


def run(*command, **options):
    result = subprocess.run([*map(str, command)], capture_output=True, encoding="utf-8", **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def copy_project(folder, *names):
    for name in names:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        elif (ROOT / name).exists():
            shutil.copy(ROOT / name, folder / name)


class SampleProject:
    """The project's tools and settings around the sample book, in a folder that a test may change."""

    def __init__(self, root):
        self.root = shutil.copytree(SAMPLE, root)
        copy_project(root, "tools", "lib", "_static", "_config.yml", "pyproject.toml", "README.md", "LICENSE")
        self.edit(
            "_config.yml", re.search("baseurl:.*", (root / "_config.yml").read_text())[0], 'baseurl: ""'
        )

    @property
    def book(self):
        return Book.load(self.root)

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new), encoding="utf-8")

    def python(self, *arguments, address=""):
        return subprocess.run(
            [sys.executable, "-m", *arguments],
            cwd=self.root,
            env=os.environ | {"BOOK_ADDRESS": address, "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )

    def command(self, name, *arguments, address=""):
        result = self.python(f"tools.commands.{name}", *arguments, address=address)
        assert result.returncode == 0, result.stdout + result.stderr

    def refusal(self, name, *arguments):
        result = self.python(f"tools.commands.{name}", *arguments)
        assert result.returncode == 1 and result.stderr.startswith("error: "), result.stdout + result.stderr
        return result.stderr
