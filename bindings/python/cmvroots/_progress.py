"""A progress bar for terminals."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Callable

Report = Callable[[int, int], object]

WIDTH = 30


@contextmanager
def reporter(progress: bool | Report | None) -> Iterator[Report | None]:
    """The function to report to. A bar is wiped afterwards, also on Ctrl-C."""
    if callable(progress):
        yield progress
    elif progress and sys.stderr is not None and sys.stderr.isatty():
        try:
            yield _draw
        finally:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
    else:
        yield None


def _draw(done: int, total: int) -> None:
    share = done / total if total else 1.0
    print(f"\r[{'#' * int(share * WIDTH):{WIDTH}}] {share:4.0%}", end="", file=sys.stderr, flush=True)
