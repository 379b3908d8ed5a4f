"""`xlunc recalc` beside LibreOffice, and how its cost grows with the work."""

import math
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import openpyxl

from benchmarks.measure import Row, best_times
from xlunc.hosts import libreoffice

ROOT = Path(__file__).parents[1]
REFERENCE = Path(os.environ.get("XLUNC_REFERENCE", ROOT.parent / "shared" / "reference"))
RECALC = [sys.executable, "-m", "xlunc", "recalc"]
LINEAR = 12
"""What ten times the work may cost."""

ORDINARY = ["=A{row}-AVERAGE(A:A)", "=SQRT(A{row})*2", "=C{row}+D{above}"]
OURS = ["=U_B(A{row})", "=U_A(A{row}:B{row})", "=U_C(B{row},C{row})", "=ROUND_GUM(A{row},D{row})"]


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if (soffice := libreoffice.find_soffice()) and REFERENCE.is_dir():
            yield beside_libreoffice(soffice, folder)
        else:
            print(
                "Left out for want of LibreOffice or XLUNC_REFERENCE: lab workbooks",
                file=sys.stderr,
            )
        tables = [table(folder / f"ordinary{n}.xlsx", n, ORDINARY) for n in (3_000, 30_000)]
        yield from growth("30,000 rows of ordinary formulas", "3,000 rows", *tables)
        tables = [table(folder / f"ours{n}.xlsx", n, OURS) for n in (2_500, 25_000)]
        yield from growth("100,000 cells that call our functions", "10,000 cells", *tables)
        check_our_cells(folder / "out" / tables[0].name)
        lab = table(folder / "lab.xlsx", 50, OURS)
        classes = [copies(lab, folder / f"class{n}", n) for n in (30, 300)]
        yield from growth("300 workbooks", "30 workbooks", *classes)


def beside_libreoffice(soffice: Path, folder: Path) -> Row:
    files = sorted((REFERENCE / "workbooks").glob("*.xlsx"))
    convert = ["--convert-to", "xlsx", "--outdir", str(folder / "peer"), *map(str, files)]

    def ours():  # its status is 1, since some of these workbooks hold errors
        subprocess.run([*RECALC, *files, "-o", folder / "ours"], capture_output=True, check=False)

    def peer():
        libreoffice.run(soffice, convert, profile=folder / "profile", timeout=600)

    ours()
    peer()  # this run also makes LibreOffice's profile, which is not timed
    for file in files:
        found, expected = (numbers(folder / side / file.name) for side in ("ours", "peer"))
        assert found.keys() == expected.keys(), file
        for cell, number in expected.items():
            assert math.isclose(found[cell], number, rel_tol=1e-8), (file, cell)
    work = f"`xlunc recalc`, {len(files)} real lab workbooks"
    return Row(work, "`soffice --convert-to xlsx`", *best_times(ours, peer, rounds=5), 1 / 10)


def growth(work: str, smaller: str, small: Path, large: Path) -> Iterator[Row]:
    (small_time, small_memory), (large_time, large_memory) = cost(small), cost(large)
    yield Row(f"`xlunc recalc`, {work}: CPU time", smaller, large_time, small_time, LINEAR)
    yield Row(f"`xlunc recalc`, {work}: memory", smaller, large_memory, small_memory, LINEAR, "MB")


def cost(path: Path) -> tuple[float, float]:
    return cost_of([*RECALC, path, "-o", path.parent / "out", "--timeout", "3600"])


def cost_of(command: list[str | Path]) -> tuple[float, float]:
    """The CPU seconds of all processes, and the peak memory of the largest."""
    # A child's peak is never below its parent's size, so a small process must start it.
    meter = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=-3, check=True); "
        "u = resource.getrusage(resource.RUSAGE_CHILDREN); print(u[0] + u[1], u.ru_maxrss)"
    )
    seconds, peak = subprocess.check_output([sys.executable, "-c", meter, *command]).split()
    return float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def table(path: Path, count: int, formulas: list[str]) -> Path:
    lines = (
        [row / 8, *(each.format(row=row, above=row - 1) for each in formulas)]
        for row in range(2, count + 2)
    )
    return written(path, [["x"], *lines])


def written(path: Path, lines: Iterable[list[object]]) -> Path:
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Data")
    for line in lines:
        sheet.append(line)
    workbook.save(path)
    return path


def copies(file: Path, folder: Path, count: int) -> Path:
    folder.mkdir()
    for number in range(count):
        shutil.copy(file, folder / f"{number}.xlsx")
    return folder


def numbers(path: Path) -> dict[tuple[int, str], float]:
    with warnings.catch_warnings(action="ignore"):  # of the parts that openpyxl cannot keep
        sheets = enumerate(openpyxl.load_workbook(path, data_only=True).worksheets)
    cells = ((at, cell) for at, sheet in sheets for row in sheet.iter_rows() for cell in row)
    return {(at, c.coordinate): c.value for at, c in cells if type(c.value) in (int, float)}


def check_our_cells(path: Path) -> None:
    sheet = openpyxl.load_workbook(path, data_only=True).active
    for x, u_b, u_a, u_c, _ in sheet.iter_rows(min_row=2, values_only=True):
        assert math.isclose(u_b, x / math.sqrt(3))
        assert math.isclose(u_c, math.hypot(u_b, u_a))
