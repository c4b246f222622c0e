"""Build, test and use the book: python run.py COMMAND [arguments]

Needs only Python 3.11 or newer. The first use installs the pinned tools into .venv.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# Each command is the module of the same name in tools/commands, except the benchmark.
COMMANDS = {
    "book": "build the website in _build/html",
    "lab": "open your own copies of the chapters in JupyterLab",
    "test": "run everything that CI runs",
    "notebooks": "regenerate the notebooks in book/ from their sources",
    "preview": "execute one chapter, print its outputs and save its figures",
    "classroom": "make student notebooks and the teacher's key in classroom/",
    "pdf": "print the whole book to _build/smallnoise.pdf",
    "benchmark": "time the solver",
}


def usage() -> str:
    lines = [f"  {name:<11}{purpose}" for name, purpose in COMMANDS.items()]
    return "\n".join([str(__doc__), *lines, "", "Add --help to a command for its arguments."])


def set_up() -> None:
    """Make .venv, and install into it whenever the requirements or the checkout's place change."""
    inputs = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    wanted = hashlib.sha256(b"".join([*inputs, os.fsencode(ROOT)])).hexdigest()
    stamp = VENV / "installed.sha256"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing the book's tools into .venv. The first time takes a minute or two.", flush=True)
    has_pip = PYTHON.exists() and any(PYTHON.parent.glob("pip*"))
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
        sys.exit("Could not make .venv. On Debian or Ubuntu, install python3-venv and try again.")
    install = ["install", "--quiet", "--disable-pip-version-check", "-r", "requirements.txt", "-e", "."]
    if subprocess.call([PYTHON, "-m", "pip", *install], cwd=ROOT):
        sys.exit("Could not install the tools. Check pip's message above and your connection.")
    stamp.write_text(wanted)


def environment() -> dict[str, str]:
    """The caller's environment, as if .venv were activated."""
    return os.environ | {
        "PATH": os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")]),
        "PYTHONUTF8": "1",
        # A kernel called python3 that the user installed elsewhere must not win over ours.
        "JUPYTER_PREFER_ENV_PATH": "1",
    }


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help", "help"):
        print(usage())
        return 0
    command, *rest = arguments
    if command not in COMMANDS:
        sys.exit(f"There is no command {command!r}.\n\n{usage()}")
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what an old Python meets first)
        sys.exit(f"The book needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    set_up()
    module = "tools.benchmark" if command == "benchmark" else f"tools.commands.{command}"
    process = subprocess.Popen([PYTHON, "-m", module, *rest], cwd=ROOT, env=environment())
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # The command got Ctrl-C too, and JupyterLab asks before it stops.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
