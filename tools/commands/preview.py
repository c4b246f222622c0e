"""Execute one chapter, print its outputs, and save its figures as PNG files in _build/preview."""

import argparse
import base64
import io
import re
import shutil
import time
from pathlib import Path

from nbformat import NotebookNode
from PIL import Image

from tools.book import Book
from tools.errors import BookError, run_command
from tools.notebooks.compose import compose
from tools.notebooks.execute import execute, faults, traceback_text
from tools.notebooks.source import raw_notebook


def describe(output: NotebookNode, stem: Path) -> str:
    """An output as text. Its pictures go to files whose names start with `stem`."""
    if output.output_type == "stream":
        return output.text.rstrip()
    if output.output_type == "error":
        return traceback_text(output)
    data = output.data
    pictures = {"": data["image/png"]} if "image/png" in data else {}
    if frames := re.findall(r"data:image/webp;base64,([\w+/=]+)", data.get("text/html", "")):
        pictures = {"-start": frames[0], "-first": frames[1], "-last": frames[-1]}
    lines = [data.get("text/markdown") or data.get("text/latex") or data.get("text/plain", "")]
    for suffix, picture in pictures.items():
        lines.append(f"{stem}{suffix}.png")
        Image.open(io.BytesIO(base64.b64decode(picture))).save(lines[-1])
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py preview", description=__doc__)
    parser.add_argument("name", help="a chapter's number or a page's name")
    book = Book.load()
    [page] = book.executable_pages([parser.parse_args().name])
    folder = book.root / "_build" / "preview" / page.name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)

    notebook, start = raw_notebook(page), time.perf_counter()
    execute(notebook)
    for number, cell in enumerate((cell for cell in notebook.cells if cell.cell_type == "code"), 1):
        if cell.outputs:
            print(f"--- [{number}] {cell.source.splitlines()[0][:90]}")
        for index, output in enumerate(cell.outputs):
            print(describe(output, folder / f"{number:02}-{index}"))
    print(f"--- ran in {time.perf_counter() - start:.1f} s", flush=True)

    problems = [fault.splitlines()[0] for fault in faults(notebook)]
    try:
        compose(book, page, None)
    except BookError as error:
        problems.append(str(error))
    if problems:
        raise BookError("\n".join(problems))


if __name__ == "__main__":
    run_command(main)
