"""What a recalculation found, as a check reports it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import chain, count

from xlunc.cells.values import ErrorValue
from xlunc.checking.findings import Finding
from xlunc.checking.outcomes import Outcomes
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Address
from xlunc.engine.formula.syntax import write
from xlunc.follow.labels import label_of, reader
from xlunc.hosts.headless.computed_values import named_areas
from xlunc.hosts.headless.result import Recalculation, Value
from xlunc.hosts.headless.workbook import Workbook
from xlunc.locales import tr


def as_findings(recalculation: Recalculation, workbook: Workbook) -> Iterator[Finding]:
    """What xlunc cannot compute is no fault of the student's."""
    heirs, alike = defaultdict(list), defaultdict(list)
    for problem in recalculation.problems:
        heirs[problem.origin].append(problem)
    for problem in heirs[None]:
        alike[_fill_of(workbook, problem.cell) or problem].append(problem)
    for first, *rest in alike.values():
        concerned = [first, *rest, *(e for p in (first, *rest) if p.cell for e in heirs[p.cell])]
        cells = tuple(each.cell for each in concerned if each.cell)
        if _is_kept(workbook, first.cell):
            yield Finding(cells, "unknown", "not computed", first.reason)
        else:
            yield Finding(cells, "wrong", "error", first.reason)
    for warning in recalculation.warnings:
        cell = _address(warning.cell)
        if not (cell and workbook.sheet(cell.sheet).hidden):
            yield Finding(
                (str(warning.cell),) if cell else (), "doubtful", "warning", warning.reason
            )
    written = workbook.engine.book.calling({"ROUND_GUM"})
    values = (workbook.source.value(*addresses.corner(each.formula.area)) for each in written)
    if written and recalculation.ok and all(value == "" for value in values):
        yield Finding((), "doubtful", "no result", tr("The workbook has no result."))


def _address(name: str | None) -> Address | None:
    area = addresses.parse_full_name(name or "")
    return addresses.corner(area) if area else None


def _fill_of(workbook: Workbook, name: str | None) -> object:
    """The same for the cells of a filled-down formula."""
    cell = _address(name)
    entry = cell and workbook.engine.book.sheet(cell.sheet).entries.get(cell[1:])
    if not (cell and entry):
        return None
    return cell.sheet, cell.column, addresses.moved(entry.formula.text, 1 - cell.row, 0)


def _is_kept(workbook: Workbook, name: str | None) -> bool:
    cell = _address(name)
    entry = cell and workbook.engine.book.sheet(cell.sheet).entries.get(cell[1:])
    if not (cell and entry and entry.obstacle):
        return False
    return not isinstance(workbook.source.value(*cell), ErrorValue)


def _unused(heading: str, taken: Collection[str]) -> str:
    numbered = (f"{heading} ({number})" for number in count(2))
    return next(each for each in chain([heading], numbered) if each not in taken)


def marking_results(
    recalculation: Recalculation, workbook: Workbook, outcomes: Outcomes
) -> dict[str, Value]:
    """The student, the written results by their symbols, and comparisons; else all results."""
    results, book = recalculation.results, workbook.engine.book
    cells = {name: addresses.corner(area) for name, area in named_areas(workbook).items()}
    kept: dict[str, Value] = {}
    for name, value in results.items():
        cell = cells.get(name)
        entry = cell and book.sheet(cell.sheet).entries.get(cell[1:])
        if cell and value and (call := outcomes.comparisons.get(cell)):
            # The cell's own sentence is in the workbook's language.
            answer = workbook.engine.watch("=" + write(call, addresses.sheet_prefix), cell.sheet)()
            if answer and isinstance(answer[0][0], bool):
                heading = _unused(tr("comparison"), kept)
                kept[heading] = tr("agrees") if answer[0][0] else tr("does not agree")
        elif name == "student":
            kept[name] = value
        elif not cell or (entry and "ROUND_GUM" in entry.calls):
            at = cell or _address(name)
            label = at and label_of(reader(workbook.source), at.area)
            kept[_unused(label.symbol if label and label.symbol else name, kept)] = value
    return kept if kept.keys() - {"student"} else dict(results)
