"""Write notebooks without losing what someone typed into them."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from tools.errors import BookError


def _fingerprint(notebook: NotebookNode) -> str:
    """Covers what the cells say but not their outputs, since running a notebook is not editing it."""
    cells = [(cell.cell_type, cell.source) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def read(path: Path) -> NotebookNode:
    return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)


def write(notebook: NotebookNode, path: Path) -> None:
    notebook.metadata["smallnoise"] = {"fingerprint": _fingerprint(notebook)}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def is_edited(path: Path) -> bool:
    """Whether the file holds anything but the cells that `write` put there."""
    if not path.exists():
        return False
    try:
        notebook = read(path)
        return notebook.metadata["smallnoise"]["fingerprint"] != _fingerprint(notebook)
    except (ValueError, KeyError, AttributeError, nbformat.ValidationError):
        return True


def refuse_to_overwrite(paths: Iterable[Path]) -> None:
    if edited := [f"\n  {path}" for path in paths if is_edited(path)]:
        raise BookError(
            f"Nothing was written, because these notebooks have been edited:{''.join(edited)}\n"
            "Move them elsewhere to keep the edits, or add --force to discard them."
        )
