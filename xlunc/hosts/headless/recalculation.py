"""Recalculating one file, from reading it to writing it."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from xlunc.errors import FileError, XluncError
from xlunc.hosts.headless import computed_values, slips, unlinking
from xlunc.hosts.headless.charts import Charts
from xlunc.hosts.headless.formats import CONVERSION_SECONDS, read_package
from xlunc.hosts.headless.inputs import Inputs
from xlunc.hosts.headless.job import Job, saved
from xlunc.hosts.headless.package import Package
from xlunc.hosts.headless.portable_record import helper_sheet, restored
from xlunc.hosts.headless.problems import Problems
from xlunc.hosts.headless.red_line import red_line
from xlunc.hosts.headless.result import Finding, Recalculation
from xlunc.hosts.headless.storing import store_values
from xlunc.hosts.headless.targets import output_of
from xlunc.hosts.headless.workbook import Workbook, about


def recalculate(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    freeze: bool = False,
    unlink: bool = False,
    set: Mapping[str, object] | None = None,
    in_place: bool = False,
) -> Recalculation:
    """Recalculate a workbook, and write it to `output` if that is given.

    `freeze` replaces our formulas by their values, and `unlink` writes them without the add-in's
    path. `set` maps names or addresses to new inputs. Only `in_place` overwrites the input.
    A failing cell is among the result's `problems`; a file that fails raises an XluncError.
    """
    job = Job(Path(path), output_of(Path(path), output, in_place), freeze, unlink, set or {})
    try:
        result, content = run(job)
    except XluncError as error:
        raise about(job.path, error) from error
    return saved(result, job, content)


def run(job: Job, seconds: float = CONVERSION_SECONDS) -> tuple[Recalculation, bytes | None]:
    """The result, and the content for the job's output. Nothing is written."""
    package, converted = read_package(job.path, seconds)
    if converted and job.output == job.path:
        raise FileError("Only .xlsx and .xlsm files can be changed in place; give an output.")
    return recalculated(
        Workbook(package, converted), replace(job, unlink=True) if converted else job
    )


def with_values(content: bytes) -> tuple[Recalculation, bytes]:
    """Recalculate an .xlsx file that is in memory."""
    result, written = recalculated(Workbook(Package(content)), Job(Path(), Path()))
    return result, written or content


def recalculated(workbook: Workbook, job: Job) -> tuple[Recalculation, bytes | None]:
    """As `run`, for a workbook that is read already."""
    inputs = Inputs(workbook, job.inputs)
    charts = Charts(workbook) if job.output else None
    failures, warnings = _findings(workbook, job)
    warnings[:0] = inputs.warnings
    if not inputs.redefined_names:
        warnings += slips.changed_results(workbook)
    names = computed_values.named_areas(workbook)
    result = Recalculation(
        path=job.path,
        results=computed_values.results(workbook, names),
        problems=tuple(failures),
        warnings=tuple(warnings),
        values=computed_values.all_values(workbook) if job.keep_values else {},
        names=names if job.keep_values else {},
    )
    if charts is None:
        return result, None
    book = workbook.engine.book
    frozen = set(book.calling(book.add_in.functions()) if job.freeze else ())
    store_values(workbook, frozen)
    charts.refresh()
    if job.freeze:
        unlinking.release(workbook, frozen)
    elif job.unlink:
        unlinking.unlink(workbook)
    return result, workbook.package.to_bytes()


def _findings(workbook: Workbook, job: Job) -> tuple[list[Finding], list[Finding]]:
    """The problems and the warnings."""
    problems, line = Problems(workbook), red_line(workbook)
    is_plain = helper_sheet(workbook.engine.book) is not None
    is_withheld = bool(line and line.withheld)
    # The red line names the user's own input, which says more than the working cells can.
    failures = list(problems.findings(on_hidden_sheets=not (is_withheld or is_plain)))
    said = [Finding(str(line.cell), line.text)] if line else []
    failures = said * is_withheld + failures
    if is_plain:
        return _with_reasons(workbook, job, failures)
    warnings = [*slips.workbook_slips(workbook), *slips.misread_cells(workbook)]
    return failures, said * (not is_withheld) + warnings + list(slips.hidden_readings(workbook))


def _with_reasons(
    portable: Workbook, job: Job, failures: list[Finding]
) -> tuple[list[Finding], list[Finding]]:
    """A plain form only fails; the call that it stands for also tells why."""
    with_calls = restored(portable)
    Inputs(with_calls, job.inputs)
    explained, warnings = _findings(with_calls, job)
    named = {each.cell for each in explained}
    return explained + [each for each in failures if each.cell not in named], warnings
