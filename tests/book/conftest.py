import os
import sys
import sysconfig
import venv
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest

from tools.site.browser import NoBrowserError, open_browser, serve
from tools.site.build import build_site

from .support import BOOK, SampleProject, run

# The numerical libraries of a Colab-like machine, all older than the book's pins.
OLDER_LIBRARIES = ["numpy==2.0.*", "scipy==1.16.*", "pandas==2.2.*", "matplotlib==3.10.*"]


@dataclass
class Site:
    folder: Path
    url: str


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The real book, built for a local address and served below the server's root, as on GitHub Pages."""
    parent = tmp_path_factory.mktemp("site")
    with serve(parent) as server:
        url = server + "_build/html/"
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("BOOK_ADDRESS", url)
            folder = build_site(BOOK, parent)
        yield Site(folder, url)


@pytest.fixture(scope="module")
def browser():
    with ExitStack() as stack:
        try:
            opened = stack.enter_context(open_browser())
        except NoBrowserError as error:
            pytest.skip(f"the website and the PDF were not checked in a browser. {error}")
        yield opened


@pytest.fixture
def sample(tmp_path):
    return SampleProject(tmp_path / "project")


def _make_environment(folder):
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": str(folder), "platbase": str(folder)})
    return Path(paths["scripts"]) / ("python.exe" if os.name == "nt" else "python"), Path(paths["purelib"])


@pytest.fixture(scope="session")
def new_environment(tmp_path_factory):
    """Makes environments that have NumPy 2.0 but neither smallnoise nor SymEngine, and gives their Pythons.

    They read the large libraries from one shared folder; what pip installs stays in each one's own.
    """
    if sys.version_info >= (3, 13):
        pytest.skip("installing beside NumPy 2.0 was not tested: it has no wheels for Python 3.13 or newer.")
    python, shared = _make_environment(tmp_path_factory.mktemp("shared"))
    run(python, "-m", "ensurepip")
    run(python, "-m", "pip", "install", "--quiet", "ipykernel==7.4.0", "jinja2", *OLDER_LIBRARIES)

    def make(folder):
        python, packages = _make_environment(folder)
        (packages / "shared.pth").write_text(str(shared))
        return python

    return make
