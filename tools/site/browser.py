"""Serve the built site on this computer, and find a browser to open it."""

import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, Playwright, sync_playwright

from tools.errors import BookError

_BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "microsoft-edge",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)


class NoBrowserError(BookError):
    """No Chromium was found, and none could be installed."""


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *arguments: Any) -> None:
        pass


@contextmanager
def serve(folder: Path) -> Iterator[str]:
    """Serve `folder` on a free port and give its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def _find_or_install(playwright: Playwright) -> str:
    if chosen := os.environ.get("BOOK_BROWSER"):
        if found := shutil.which(chosen):
            return found
        raise NoBrowserError(f"BOOK_BROWSER is {chosen!r}, which is not a program.")
    own = playwright.chromium.executable_path
    if found := next(filter(None, map(shutil.which, (*_BROWSERS, own))), None):
        return found
    print("No Chromium, Chrome or Edge found. Asking Playwright to download Chromium.", flush=True)
    if subprocess.call([sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"]) == 0:
        return own
    raise NoBrowserError(
        "No Chromium, Chrome or Edge was found, and Playwright could not download one. "
        "Install one, or set BOOK_BROWSER to its path."
    )


@contextmanager
def open_browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        program = _find_or_install(playwright)
        with playwright.chromium.launch(executable_path=program, args=["--disable-quic"]) as browser:
            yield browser


def visit(tab: Page, url: str) -> None:
    """Open a page of the book, and wait until its maths is typeset and its fonts have come."""
    tab.goto(url, timeout=300_000)
    tab.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }")
