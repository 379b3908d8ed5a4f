"""Examining one workbook, and keeping what is needed to compare it with the others."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from xlunc.checking.audit import audit
from xlunc.checking.changes import Changes
from xlunc.checking.example import example_left
from xlunc.checking.findings import Finding
from xlunc.checking.magnitudes import Size, Sizes
from xlunc.checking.master import Master, master_at
from xlunc.checking.outcomes import Outcomes
from xlunc.checking.problems import as_findings, marking_results
from xlunc.checking.series import Series, series_in
from xlunc.checking.shared_readings import Print, prints
from xlunc.engine.formula.addresses import Address
from xlunc.follow.labels import label_of, reader
from xlunc.hosts.headless.formats import read_package
from xlunc.hosts.headless.job import Job
from xlunc.hosts.headless.portable_record import restored
from xlunc.hosts.headless.recalculation import recalculated
from xlunc.hosts.headless.result import Recalculation
from xlunc.hosts.headless.workbook import Workbook
from xlunc.locales import tr

_MOST_INPUTS = 60


@dataclass(frozen=True)
class Examination(Recalculation):
    """`if_rare` are findings only if few workbooks have one under the same key."""

    findings: list[Finding] = field(default_factory=list)
    if_rare: dict[tuple[str, Address], Finding] = field(default_factory=dict)
    prints: list[Print] = field(default_factory=list)
    sizes: Sizes = field(default_factory=lambda: Sizes([], []))


def read_master(job: Job, seconds: float) -> tuple[Recalculation, None]:
    master_at(job.path, seconds)
    return Recalculation(job.path), None


def examine(against: Path | None, job: Job, seconds: float) -> tuple[Recalculation, None]:
    workbook = Workbook(*read_package(job.path, seconds))
    recalculation, _ = recalculated(workbook, job)
    findings = list(as_findings(recalculation, workbook))
    with_calls = restored(workbook)
    outcomes, series = Outcomes(with_calls), series_in(workbook)
    results = marking_results(recalculation, with_calls, outcomes)
    master = master_at(against, seconds) if against else None
    changes = Changes(master, workbook) if master else None
    if changes and not changes.is_a_copy:
        reason = tr(
            "It is no copy of the workbook that was handed out, so it is not compared with it."
        )
        findings.append(Finding((), "doubtful", "another workbook", reason))
        master = changes = None
    findings += audit(with_calls, changes.formulas if changes else ())
    own_prints = prints(series, master.series if master else ())
    sizes = _sizes(workbook, outcomes, series, master, changes)
    if_rare: dict[tuple[str, Address], Finding] = {}
    if master and changes:
        for finding, maybe_given in example_left(master, changes.alignment, workbook):
            if maybe_given:
                if_rare["given", maybe_given] = finding
            else:
                findings.append(finding)
        if_rare |= changes.undecided()
        findings[:0] = changes.findings()  # before the errors that they cause
    return Examination(
        job.path, None, results, findings=findings, if_rare=if_rare, prints=own_prints, sizes=sizes
    ), None


def _sizes(
    workbook: Workbook,
    outcomes: Outcomes,
    series: list[Series],
    master: Master | None,
    changes: Changes | None,
) -> Sizes:
    read = cache(reader(workbook.source))
    hidden = {sheet.name for sheet in workbook.sheets if sheet.hidden}
    before: dict[Address | None, tuple[Address, float | None]] = {}
    if master and changes:
        values = {cell: each.value for cell, each in master.outcomes.found.items()}
        values |= master.numbers | {e.cells[0]: statistics.median(e.values) for e in master.series}
        before = {changes.alignment.cell(cell): (cell, value) for cell, value in values.items()}

    def size(
        cell: Address, shown: list[Address], value: float, reference: float | None = None
    ) -> Size:
        """A student who renames a quantity may have measured another."""
        label = label_of(read, shown[0].area)
        original, handed_out = before.get(cell, (cell, None))
        cells = tuple(dict.fromkeys(str(each) for each in shown if each.sheet not in hidden))
        key = f"{original} {label and label.text}"
        return Size(
            key, cells or (str(cell),), value, label.unit if label else "", reference, handed_out
        )

    results = [
        size(e.cell, [e.shown, e.cell], e.value, e.reference)
        for e in outcomes.found.values()
        if not (e.reference and abs(e.value - e.reference) < 3 * e.u)
    ]
    inputs = [size(cell, [cell], value) for cell, value in _inputs(workbook, series) if value]
    return Sizes(results, inputs)


def _inputs(workbook: Workbook, series: list[Series]) -> Iterator[tuple[Address, float]]:
    in_series = {cell for each in series for cell in each.cells}
    singles = [
        (cell, float(value))
        for sheet in workbook.sheets
        for at, value in sorted(workbook.engine.book.sheet(sheet.name).constants.items())
        if isinstance(value, float) and not sheet.hidden
        if (cell := Address(sheet.name, *at)) not in in_series
    ]
    yield from singles[:_MOST_INPUTS]
    yield from ((each.cells[0], statistics.median(each.values)) for each in series[:_MOST_INPUTS])
