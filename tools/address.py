"""Everything that follows from the site's public address."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from tools.errors import BookError

NOTEBOOK_FOLDER = "notebooks"


@dataclass(frozen=True)
class Address:
    url: str  # ends in a slash

    @classmethod
    def parse(cls, text: str | None) -> "Address | None":
        """The address in a setting, or None if the setting is empty."""
        if not text:
            return None
        parts = urlsplit(text)
        if parts.scheme not in ("http", "https") or not parts.hostname or set(text) & set('?#"\\ '):
            raise BookError(f"The book's address must look like https://OWNER.github.io/NAME/, not {text!r}.")
        return cls(text.rstrip("/") + "/")

    def colab(self, name: str) -> str | None:
        """Where Colab opens a chapter. It reads notebooks from GitHub, so other hosts get no button.

        The link is to the published branch, whose notebooks know the address; those in book/ may not.
        """
        parts = urlsplit(self.url)
        host = str(parts.hostname)
        if not host.endswith(".github.io"):
            return None
        repository = f"{host.removesuffix('.github.io')}/{parts.path.strip('/') or host}"
        notebook = f"{NOTEBOOK_FOLDER}/{name}.ipynb"
        return f"https://colab.research.google.com/github/{repository}/blob/gh-pages/{notebook}"
