"""The one error that the commands show as a message instead of a traceback."""

import sys
from collections.abc import Callable


class BookError(Exception):
    """Something that an author or a reader can put right."""


def run_command(main: Callable[[], None]) -> None:
    try:
        main()
    except BookError as error:
        sys.exit(f"error: {error}")
