"""Handing formulas to the engine: one by one, or all the copies down a column at once."""

from collections.abc import Iterable, Iterator

from xlunc.engine.arrays import Arrays
from xlunc.engine.backend import Backend
from xlunc.engine.book import Book
from xlunc.engine.calls import Calls
from xlunc.engine.common_parts import CommonParts
from xlunc.engine.entry import Entry, Fill
from xlunc.engine.formula.addresses import Position, corner, positions, stretches
from xlunc.engine.formula.copies import Stencil
from xlunc.engine.formula.syntax import UncomputableError
from xlunc.engine.indirect import Indirect
from xlunc.engine.translation import Rewriter, Translation
from xlunc.locales import Text

_LONGEST_TEXT = 65_000  # bytes, a little under the engine's limit
_FEWEST_COPIES = 4
"""Fewer are sooner translated one by one."""


class Installer:
    def __init__(self, book: Book, backend: Backend, calls: Calls, arrays: Arrays) -> None:
        self._book = book
        self._backend = backend
        self._calls = calls
        self._arrays = arrays
        self._common_parts = CommonParts(backend, calls)
        self.rewriter = Rewriter(book, backend)
        self.indirect = Indirect(book, backend)
        self.watched: set[Entry] = set()
        """The formulas that are in no cell."""
        self.follow_layout: dict[Entry, None] = {}
        """Those to install anew when a sheet grows, or a spill changes its size."""

    def install(self, entries: Iterable[Entry | Fill]) -> None:
        fills: dict[Fill, set[int]] = {}
        arrays: list[Entry] = []
        plain: list[Entry] = []
        for each in dict.fromkeys(entries):
            if isinstance(each, Fill):
                fills[each] = set(each.rows)
            elif each.fill:
                fills.setdefault(each.fill, set()).add(each.row)
            else:
                (arrays if each.formula.is_array else plain).append(each)
        self._arrays.install({each: text for each in arrays if (text := self._text(each))})
        for each in plain:
            self._install_one(each)
        for fill, rows in fills.items():
            rows -= fill.lost
            with_commas = {row for row in fill.copies.keys() & rows if fill.copy(row).reads_commas}
            for stretch in (*stretches(with_commas), *stretches(rows - with_commas)):
                self._install_copies(fill, stretch)

    def show_stored(self, entry: Entry, cause: UncomputableError) -> None:
        entry.mean(None)
        entry.obstacle = cause.reason
        self.follow_layout.pop(entry, None)
        area = entry.formula.area
        known = entry.stored_in(area)
        for row, column in self._cells_of(entry):
            value = known.get((row, column))
            self._backend.set_constant(
                area.sheet, row, column, cause.shown if value is None else value
            )

    def _install_one(self, entry: Entry) -> None:
        if text := self._text(entry):
            self._backend.set_formula(*corner(entry.formula.area), text)

    def _text(self, entry: Entry) -> str | None:
        """For the engine; None if the formula has no cell left, or shows its stored value."""
        if next(self._cells_of(entry), None) is None and entry not in self.watched:
            return None
        try:
            translation = self.rewriter.translate(entry)
            if len(translation.text.encode()) > _LONGEST_TEXT:
                raise UncomputableError(Text("The formula is too long for xlunc."))
        except UncomputableError as error:
            self.show_stored(entry, error)
            return None
        except RecursionError:
            self.show_stored(entry, UncomputableError(Text("The formula is nested too deeply.")))
            return None
        entry.mean(translation.meaning)
        self._adopt(entry, [entry], translation)
        return translation.text

    def _install_copies(self, fill: Fill, rows: range) -> None:
        """Where the first and the last differ in kind, as in a running sum, each half is tried."""
        if len(rows) < _FEWEST_COPIES:
            for row in rows:
                self._install_one(fill.copy(row))
            return
        top = fill.copy(rows[0])
        both = self.rewriter.translate_copies(top, fill.copy(rows[-1]))
        texts = both and both.last and self._common_parts.texts(both, both.last)
        if both and texts and (stencil := Stencil.between(*texts, len(rows) - 1)):
            fill.mean(rows, both.meaning)
            self._adopt(top, map(fill.copy, rows), both)
            self._backend.set_formulas(fill.sheet, rows, fill.column, stencil)
        else:
            self._install_copies(fill, rows[: len(rows) // 2])
            self._install_copies(fill, rows[len(rows) // 2 :])

    def _adopt(self, first: Entry, all_of_them: Iterable[Entry], translation: Translation) -> None:
        self._calls.expect(first, translation.sites, (translation.last or translation).sites)
        if not (self.indirect.refused or translation.depends_on_layout):
            return  # so a long fill is not taken apart into its cells
        for entry in all_of_them:
            self.indirect.refused.discard(corner(entry.formula.area))
            if translation.depends_on_layout:
                self.follow_layout[entry] = None

    def _cells_of(self, entry: Entry) -> Iterator[Position]:
        """Those that nothing has been put over."""
        filled = self._book.sheet(entry.formula.area.sheet).entries
        return (each for each in positions(entry.formula.area) if filled.get(each) is entry)
