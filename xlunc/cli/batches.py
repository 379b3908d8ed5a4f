"""What the commands that work through many workbooks share."""

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from xlunc.locales import tr

_TIME_LIMIT = 120.0


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout",
        type=float,
        default=_TIME_LIMIT,
        metavar="SECONDS",
        help=tr("the time limit for each file (default: {seconds})", seconds=_TIME_LIMIT),
    )


def load(module: str) -> None:
    """Importing takes longer than a dozen workbooks do, so nothing needless may run meanwhile."""
    if "numpy" not in sys.modules:  # each core gets a worker, so threads would only compete
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        gc.disable()
        importlib.import_module(module)
        gc.freeze()
        gc.enable()


@contextmanager
def progress(total: int, doing: str) -> Iterator[Callable[[], object]]:
    if total == 1 or not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(doing, total=total)
        yield lambda: bar.advance(task)


def at_most(most: int, lines: list[str]) -> Iterator[str]:
    yield from lines[:most]
    if len(lines) > most:
        yield tr("and {count} more", count=len(lines) - most)
