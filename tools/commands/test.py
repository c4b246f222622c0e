"""Run everything that CI runs, or only the steps named."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

from tools.book import ROOT
from tools.cores import ONE_THREAD, WORKERS
from tools.notebooks.execute import warm_font_cache

NBVAL = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with", "tools/nbval.cfg"]

STEPS = {
    "lint": ["ruff", "check", "."],
    "format": ["ruff", "format", "--check", "."],
    "types": ["mypy"],
    "library": ["pytest", "-q", "-n", str(WORKERS), "tests", "--ignore", "tests/book"],
    "tools": ["pytest", "-q", "-n", str(WORKERS), "tests/book", "-m", "not whole_book"],
    # A notebook's cells share a kernel, so they must stay in one worker.
    "nbval": ["pytest", "-q", "-n", str(WORKERS), "--dist", "loadfile", *NBVAL, "book"],
    # One process, because these tests share one site and one server. They run notebooks side by side.
    "book": ["pytest", "-q", "tests/book", "-m", "whole_book"],
}


def run_step(command: list[str]) -> tuple[bool, set[str]]:
    """Whether the step passed, and the reasons for whatever it skipped."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.xml"
        options = [f"--junitxml={report}"] if command[0] == "pytest" else []
        code = subprocess.call(
            [sys.executable, "-m", *command, *options], cwd=ROOT, env=os.environ | ONE_THREAD
        )
        skips = ElementTree.parse(report).findall(".//skipped") if report.exists() else []
    return code == 0, {skip.get("message", "") for skip in skips if skip.get("type") != "pytest.xfail"}


def verdict(passed: bool, skipped: set[str]) -> str:
    if not passed:
        return "FAILED"
    if skipped:
        return "FAILED, because CI allows no skips" if os.environ.get("CI") else "passed, with skips"
    return "passed"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py test", description=__doc__)
    parser.add_argument("steps", nargs="*", help=f"any of {', '.join(STEPS)} (default: all)")
    names = parser.parse_args().steps or list(STEPS)
    if unknown := set(names) - set(STEPS):
        parser.error(f"there is no step {min(unknown)!r}; choose from {', '.join(STEPS)}")

    warm_font_cache()
    summary, failed = [], False
    for name in names:
        print(f"\n== {name}: {' '.join(STEPS[name])}", flush=True)
        start = time.perf_counter()
        passed, skipped = run_step(STEPS[name])
        result = verdict(passed, skipped)
        failed |= result.startswith("FAILED")
        summary.append(f"{name:<8}{time.perf_counter() - start:5.0f} s  {result}")
        summary += [f"    SKIPPED: {reason}" for reason in sorted(skipped)]
    print("\n" + "\n".join(summary))
    sys.exit(int(failed))


if __name__ == "__main__":
    main()
