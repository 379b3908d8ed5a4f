"""Making a lab's workbook, and checking a class's, beside recalculating the same files."""

import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import xlunc
from benchmarks.measure import Row, best_times
from benchmarks.recalc import LINEAR, REFERENCE, ROOT, cost_of, written

XLUNC = [sys.executable, "-m", "xlunc"]
PEER = "`xlunc recalc`"


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lab = folder / "young.xlsx"
        making = ["template", "young", "-o", lab, "--force"]
        yield beside_recalc("`xlunc template young`", making, lab)
        master = ROOT / "workbooks" / "en" / "pendulum.xlsx"
        for seed in range(30):
            own = {"readings": readings(seed), "amplitudes": None, "periods": None}
            xlunc.recalculate(master, folder / "class" / f"{seed}.xlsx", set=own)
        checking = ["check", folder / "class", "--against", master]
        yield beside_recalc("`xlunc check --against`, 30 pendulums", checking, folder / "class")
        if REFERENCE.is_dir():
            count = len(list(REFERENCE.rglob("*.xlsx")))
            work = f"`xlunc check`, {count} real lab workbooks"
            yield beside_recalc(work, ["check", REFERENCE], REFERENCE)
        sizes = (1_000, 100)
        costs = [cost_of([*XLUNC, "check", small_class(folder / str(n), n)])[0] for n in sizes]
        yield Row("`xlunc check`, 1,000 workbooks: CPU time", "100 workbooks", *costs, LINEAR)


def beside_recalc(work: str, arguments: list[str | Path], files: Path) -> Row:
    commands = ([*XLUNC, *arguments], [*XLUNC, "recalc", files])
    runs = [partial(run, command) for command in commands]
    return Row(work, PEER, *best_times(*runs, rounds=7), 3)


def run(command: list[str | Path]) -> None:
    """The status is 1 where a workbook holds an error."""
    done = subprocess.run(command, capture_output=True, check=False)
    assert done.stdout and not done.stderr, done.stderr


def readings(seed: int) -> list[float]:
    chance = random.Random(seed)
    return [round(chance.gauss(64, 0.12), 2) for _ in range(10)]


def small_class(folder: Path, count: int) -> Path:
    folder.mkdir()
    for seed in range(count):
        lines = [*([each] for each in readings(seed)), [None, "=STDEV(A1:A10)/SQRT(10)"]]
        written(folder / f"{seed}.xlsx", lines)
    return folder
