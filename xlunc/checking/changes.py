"""The master's formulas and given values that a copy has lost or changed."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from xlunc.cells.source import Area, Formula
from xlunc.cells.values import Cell, ErrorValue
from xlunc.checking.alignment import Alignment
from xlunc.checking.findings import Finding, Verdict
from xlunc.checking.master import Master
from xlunc.checking.shapes import Shape, readdressed, shape_of
from xlunc.engine.entry import Entry
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Address
from xlunc.hosts.headless.cell_xml import as_stored
from xlunc.hosts.headless.result import shown
from xlunc.hosts.headless.workbook import Workbook
from xlunc.locales import Text, quoted, tr

_SAME, _AS_ROUNDED = 1e-9, 2e-3
_MOST_TRIED_ALONE = 10


class _Change(NamedTuple):
    """`right` is the master's formula at the copy's addresses; `own` is what the copy has."""

    cell: Address
    right: Formula
    spills: bool
    outline: str
    own: Entry | None
    value: Cell


class Changes:
    """`findings` mends the workbook in memory, to get the results that the master would give."""

    def __init__(self, master: Master, workbook: Workbook) -> None:
        self._master, self._workbook, self._book = master, workbook, workbook.engine.book
        self.alignment = Alignment(master.contents, self._book)
        self.formulas: set[Address] = set()
        """Where the copy has, or should have, the master's formulas."""
        self._changes = list(self._changed_formulas())

    @property
    def is_a_copy(self) -> bool:
        """Whether most of the master's texts are there; if it has few, most of its formulas."""
        texts = {text for each in self._master.contents for text in each.texts.values()}
        wanted = (
            texts
            if len(texts) > 3
            else {m for e in self._master.contents for m in e.marks.values()}
        )
        found = {mark for _, new in self.alignment.pairs for mark in new.marks.values()}
        return bool(self.alignment.pairs) and 2 * len(wanted & found) >= len(wanted)

    def findings(self) -> list[Finding]:
        paired = {old.name for old, _ in self.alignment.pairs}
        lost = [e.name for e in self._master.contents if e.shapes and e.name not in paired]
        found = [
            Finding(
                (), "doubtful", "sheet deleted", tr("The sheet {name} is gone.", name=quoted(name))
            )
            for name in lost
        ]
        return [*found, *self._changed_numbers(), *self._changed_names(), *self._of_formulas()]

    def undecided(self) -> dict[tuple[str, Address], Finding]:
        """Only the class shows whether a number was given, or was an example to replace."""
        master, found = self._master, {}
        for old in master.undecided:
            cell, right = self.alignment.cell(old), master.numbers[old]
            if cell is None:
                continue
            if _agree(value := as_stored(self._workbook.source.value(*cell)), right, _SAME):
                reason = tr("It still holds the number that was handed out; most have replaced it.")
                found["kept", old] = Finding((str(cell),), "doubtful", "example left", reason)
            elif not master.is_marked_as_input(old):
                found["changed", old] = changed_number(cell, value, right, is_sure=False)
        return found

    def _changed_formulas(self) -> Iterator[_Change]:
        for old, new in self.alignment.pairs:
            entries = self._master.book.sheet(old.name).entries
            for at, shape in old.shapes.items():
                if (cell := self.alignment.cell(Address(old.name, *at))) is None:
                    continue
                self.formulas.add(cell)
                if not self._is_same(shape, new.shapes.get(cell[1:])):
                    entry = entries[at]
                    text = readdressed(entry.formula.text, old.name, self.alignment.grown)
                    area = addresses.shaped_like(cell.area, entry.formula.area)
                    right = Formula(text, area, entry.formula.is_array)
                    own = self._book.sheet(cell.sheet).entries.get(cell[1:])
                    value = self._workbook.source.value(*cell)
                    yield _Change(cell, right, entry.spills, shape.outline, own, value)

    def _is_same(self, old: Shape, new: Shape | None) -> bool:
        if new is None or old.outline != new.outline:
            return False
        pairs = zip(map(self.alignment.area, old.references), new.references, strict=False)
        return all(ours and self._covers(theirs, ours) for ours, theirs in pairs)

    def _covers(self, theirs: Area, ours: Area) -> bool:
        """A range may be extended over further readings."""
        if theirs.sheet != ours.sheet.lower():
            return False
        if theirs[1:] == ours[1:]:
            return True
        theirs = theirs._replace(sheet=ours.sheet)
        down = (
            theirs._replace(bottom=ours.bottom) == ours and ours.top < ours.bottom < theirs.bottom
        )
        right = theirs._replace(right=ours.right) == ours and ours.left < ours.right < theirs.right
        added = (
            theirs._replace(top=ours.bottom + 1) if down else theirs._replace(left=ours.right + 1)
        )
        return (down or right) and not any(addresses.overlap(added, e.area) for e in self._occupied)

    @cached_property
    def _occupied(self) -> list[Address]:
        """Where the master's own texts and single formulas are."""
        cells = (Address(e.name, *at) for e in self._master.contents for at in e.unique.values())
        return [found for cell in cells if (found := self.alignment.cell(cell))]

    def _changed_numbers(self) -> list[Finding]:
        source, found, mended = self._workbook.source, [], {}
        for old in sorted(self._master.given):
            cell, right = self.alignment.cell(old), self._master.numbers[old]
            if cell and not _agree(value := as_stored(source.value(*cell)), right, _SAME):
                mended[cell] = right
                cleared_input = value is None and self._master.is_marked_as_input(old)
                slight = cleared_input or _agree(value, right, _AS_ROUNDED)
                found.append(changed_number(cell, value, right, is_sure=not slight))
        for cell, right in mended.items():
            self._workbook.engine.set_value(*cell, right)
        return found

    def _changed_names(self) -> Iterator[Finding]:
        for key, old in self._master.book.names.items():
            new, home = self._book.names.get(key), old.sheet or ""
            if new is None or old in self._master.workbook.hidden_names or "#REF!" in new.formula:
                continue
            if not self._is_same(shape_of(old.formula, home), shape_of(new.formula, home)):
                right = readdressed(old.formula, home, self.alignment.grown)
                self._workbook.engine.add_name(new._replace(formula=right))
                reason = tr(
                    "The name {name} stands for {new}; it was handed out as {old}.",
                    name=old.name,
                    new=quoted(new.formula[1:]),
                    old=quoted(right[1:]),
                )
                yield Finding((), "doubtful" if "!" in right else "wrong", "name changed", reason)

    def _of_formulas(self) -> Iterator[Finding]:
        changes = [each for each in self._changes if not self._is_moved(each)]
        for change in changes:
            self._workbook.engine.set_formula(change.right, spills=change.spills)
        rights = [as_stored(self._workbook.source.value(*each.cell)) for each in changes]
        groups: dict[tuple[str, int, str, str], list[tuple[_Change, Cell]]] = {}
        tried = 0
        for change, right in zip(changes, rights, strict=True):
            is_typed = change.value is not None and not _reads_cells(change.own)
            if _agree(as_stored(change.value), right, _SAME) and not is_typed:
                continue
            is_edited = change.own is not None and not is_typed
            tried += is_edited
            if is_edited and tried <= _MOST_TRIED_ALONE and self._gives_the_same(change, right):
                continue
            kind = "overwritten" if is_typed else "edited" if change.own else "deleted"
            key = change.cell.sheet, change.cell.column, change.outline, kind
            groups.setdefault(key, []).append((change, right))
        for key, group in groups.items():
            yield _finding(key[-1], group)

    def _is_moved(self, change: _Change) -> bool:
        """Cut and pasted elsewhere, with the formulas that read it following."""
        if change.own or change.value is not None:
            return False
        right = shape_of(change.right.text, change.cell.sheet)
        return any(
            shape == right and Address(new.name, *at) not in self.formulas
            for _, new in self.alignment.pairs
            if (at := new.unique.get(right.outline)) and (shape := new.shapes[at])
        )

    def _gives_the_same(self, change: _Change, right: Cell) -> bool:
        """A formula that is only written otherwise may have inherited another's fault."""
        assert change.own
        engine = self._workbook.engine
        if change.own.formula.area != change.right.area:
            return False
        engine.set_formula(change.own.formula, spills=change.own.spills)
        value = self._workbook.source.value(*change.cell)
        engine.set_formula(change.right, spills=change.spills)
        return _agree(as_stored(value), right, _SAME)


def changed_number(cell: Address, value: Cell, right: float, is_sure: bool) -> Finding:
    reason = tr("It holds {new}, but was handed out with {old}.", new=_said(value), old=right)
    return Finding(
        (str(cell),), "wrong" if is_sure else "doubtful", "constant changed", reason, right
    )


def _finding(kind: str, group: list[tuple[_Change, Cell]]) -> Finding:
    differing = [e for e in group if not _agree(as_stored(e[0].value), e[1], _SAME) and e[1] != ""]
    change, right = (differing or group)[0]
    reasons = {
        "overwritten": Text("The formula is overwritten with {value}.", value=_said(change.value)),
        "edited": Text("The formula is edited, and gives {value}.", value=_said(change.value)),
        "deleted": Text("The formula is deleted."),
    }
    cells = tuple(dict.fromkeys(str(each.cell) for each in (change, *(e for e, _ in group))))
    known = right if isinstance(right, float | str) and right != "" else None
    verdict: Verdict = "wrong" if differing else "doubtful"
    return Finding(cells, verdict, f"formula {kind}", str(reasons[kind]), known, change.right.text)


def _reads_cells(entry: Entry | None) -> bool:
    """=9.81 is as good as typed."""
    return bool(entry and (entry.areas or entry.calls or entry.obstacle))


def _agree(one: Cell, other: Cell, tolerance: float) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=tolerance)
    return one == other or {one, other} == {None, ""}


def _said(value: Cell) -> Text | str:
    if value is None or value == "":
        return Text("nothing")
    if isinstance(value, str):
        return quoted(value)
    return value.code if isinstance(value, ErrorValue) else shown(as_stored(value))  # type: ignore[arg-type]
