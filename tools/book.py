"""The book as _config.yml and _toc.yml describe it."""

import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import yaml

from tools.address import Address
from tools.errors import BookError

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Page:
    docname: str  # as in _toc.yml, such as book/05_order_one
    source: Path
    number: int | None  # of the chapter

    @property
    def name(self) -> str:
        return self.source.stem

    @property
    def notebook(self) -> Path:
        return self.source.with_suffix(".ipynb")

    @property
    def executable(self) -> bool:
        if not self.source.exists():
            return False
        front_matter = re.match(r"---\n(.*?)\n---\n", self.read(), re.DOTALL)
        return front_matter is not None and "kernelspec" in front_matter[1]

    @property
    def title(self) -> str:
        heading = re.search(r"^# (.+)$", self.read(), re.MULTILINE)
        if not heading:
            raise BookError(f"{self.source.name} has no title. Start it with a line like '# Title'.")
        return heading[1]

    @property
    def numbered_title(self) -> str:
        return f"{self.number}. {self.title}" if self.number else self.title

    def read(self) -> str:
        if not self.source.exists():
            raise BookError(f"_toc.yml lists {self.docname}, but {self.docname}.md does not exist.")
        return self.source.read_text(encoding="utf-8")

    def numbered(self, position: int) -> str:
        """The number that the site gives to this page's nth equation or exercise."""
        return f"{self.number}.{position}" if self.number else str(position)


@dataclass(frozen=True)
class Book:
    root: Path
    title: str
    author: str
    pages: tuple[Page, ...]
    bibliographies: tuple[Path, ...]
    wheel: str  # the name of the library's wheel file
    configured_address: Address | None

    @classmethod
    def load(cls, root: Path = ROOT) -> "Book":
        config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
        toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
        project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        numbers = count(1)
        entries = [(toc["root"], None)] + [
            (chapter["file"], next(numbers) if part.get("numbered") else None)
            for part in toc["parts"]
            for chapter in part["chapters"]
        ]
        return cls(
            root=root,
            title=config["title"],
            author=config["author"],
            pages=tuple(Page(docname, root / f"{docname}.md", number) for docname, number in entries),
            bibliographies=tuple(root / name for name in config["bibtex_bibfiles"]),
            wheel=f"{project['name']}-{project['version']}-py3-none-any.whl",
            configured_address=Address.parse(config["html"]["baseurl"]),
        )

    @property
    def address(self) -> Address | None:
        """The address for what is built now. Committed files use only the configured one."""
        return Address.parse(os.environ.get("BOOK_ADDRESS")) or self.configured_address

    def executable_pages(self, names: Sequence[str] = ()) -> list[Page]:
        """The pages with these names, or every page that has code."""
        if names:
            return [self._find(name) for name in names]
        for page in self.pages:
            page.read()  # a missing page is an error, not a page without code
        return [page for page in self.pages if page.executable]

    def _find(self, name: str) -> Page:
        """A page by its chapter number, its name or its file."""
        for page in self.pages:
            if Path(name).stem == page.name or (name.isdecimal() and int(name) == page.number):
                page.read()
                if not page.executable:
                    raise BookError(f"{page.source.name} has no kernelspec, so it has no notebook.")
                return page
        known = ", ".join(page.name for page in self.pages)
        raise BookError(f"There is no page {name!r}. Give a chapter's number or one of: {known}.")
