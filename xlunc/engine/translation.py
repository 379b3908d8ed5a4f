"""Turning a formula into the text that the engine computes."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from xlunc.cells.source import Area
from xlunc.cells.values import ErrorValue
from xlunc.engine import builtins
from xlunc.engine.backend import UNSUPPORTED, Backend, Value
from xlunc.engine.book import Book
from xlunc.engine.builtins.rules import is_short
from xlunc.engine.calls import SITE_NUMBERS, Site, rewritten_call
from xlunc.engine.commas import read_commas
from xlunc.engine.entry import Entry
from xlunc.engine.formula.addresses import Position, shape
from xlunc.engine.formula.copies import Meaning, Resolved, Stencil, move_evenly
from xlunc.engine.formula.parameters import RANDOM, may_be_array
from xlunc.engine.formula.references import BROKEN
from xlunc.engine.formula.resolver import Resolver, add_in_function
from xlunc.engine.formula.syntax import (
    Call,
    Constant,
    Name,
    Node,
    Operation,
    UncomputableError,
    write,
)
from xlunc.engine.formula.whole_columns import Length
from xlunc.engine.indirect import rewritten_indirect

_BEGINS_ALIKE = "XLUNC.BEGINS_ALIKE"
_REFUSE = "XLUNC.REFUSE"
_NOT_AVAILABLE = Constant(ErrorValue("#N/A"))
_MOST_REMEMBERED = 5000
_MOST_SETTINGS = 16


class Translation(NamedTuple):
    """All that follows from a formula's text and place. Workbooks share it: change none of it."""

    meaning: Meaning
    computed: Node
    text: str
    in_python: frozenset[str]
    sites: tuple[Site, ...]
    depends_on_layout: bool
    met: list[Area] | None
    """None if the formula's copies cannot be told from it."""
    last: "Translation | None" = None
    """Of copies down a column, that of the last. `meaning` then holds for them all."""


class _IrregularError(Exception):
    pass


class Rewriter:
    def __init__(self, book: Book, backend: Backend) -> None:
        self._book = book
        self._backend = backend
        self._registered: set[str] = set()
        self._known: dict[object, Translation] | None = None
        backend.register(_BEGINS_ALIKE, _begins_alike)
        backend.register(_REFUSE, lambda: UNSUPPORTED)

    def forget_setting(self) -> None:
        """To be called when the sheets, names or tables change."""
        self._known = None

    def translate(self, entry: Entry) -> Translation:
        """Raises UncomputableError. A class's copies of one template are translated only once."""
        key = entry.formula, entry.spills, entry.reads_commas
        return self._remembered(key, lambda: self._translated(entry, SITE_NUMBERS))

    def translate_copies(self, top: Entry, bottom: Entry) -> Translation | None:
        """For both and all between them; None if that takes more than moving the addresses."""
        try:
            key = top.formula, bottom.formula, top.reads_commas
            return self._remembered(key, lambda: self._translated_copies(top, bottom))
        except (UncomputableError, RecursionError, _IrregularError):
            return None

    def _remembered(self, key: object, make: Callable[[], Translation]) -> Translation:
        if self._known is None:
            book = self._book
            sheets = tuple(sheet.name for sheet in book.sheets.values())
            self._known = _translations(
                book.add_in, sheets, *book.names.values(), *book.tables.values()
            )
        translation = self._known.get(key)
        if translation is None:
            translation = make()
            if not translation.depends_on_layout and len(self._known) < _MOST_REMEMBERED:
                self._known[key] = translation
        for name in translation.in_python - self._registered:
            self._registered.add(name)
            self._backend.register(name, builtins.FUNCTIONS[name])
        return translation

    def _translated_copies(self, top: Entry, bottom: Entry) -> Translation:
        first = self._translated(top, SITE_NUMBERS)
        if first.met is None:
            raise _IrregularError
        last = self._translated(bottom, chain((e.number for e in first.sites), SITE_NUMBERS))
        distance = bottom.row - top.row
        ends = first.meaning.first, last.meaning.first
        upper, lower = (write(end.tree, self._backend.prefix) for end in ends)
        if not (
            last.met is not None
            and move_evenly(first.met, last.met, distance)
            and _short_ones(first.met) == _short_ones(last.met)
            and Stencil.between(upper, lower, distance)
            and Stencil.between(first.text, last.text, distance)
        ):
            raise _IrregularError
        return first._replace(meaning=Meaning(top.row, *ends, first.meaning.calls), last=last)

    def _translated(self, entry: Entry, site_numbers: Iterator[int]) -> Translation:
        formula = entry.formula
        sites: list[Site] = []
        operands: list[Area] = []

        def for_engine(tree: Node, end: Position) -> Node:
            if not formula.is_array and may_be_array(tree):
                tree = Operation("@", [tree])  # Excel shows the top left value, and spills none
            return builtins.corrected(rewritten(tree, end), formula)

        def rewritten(node: Node, end: Position) -> Node:
            if not isinstance(node, Call | Operation):
                return node
            arguments = [rewritten(each, end) for each in node.arguments]
            read_commas(node, arguments, entry.reads_commas, operands)
            if isinstance(node, Operation):
                return Operation(node.operator, arguments)
            if function := add_in_function(self._book.add_in, node.name):
                call, site = rewritten_call(node, arguments, function, next(site_numbers))
                sites.append(site)
                return call
            return rewritten_indirect(Call(node.name, arguments), formula.area, end)

        def at(length: Length) -> Node:
            other = Resolver(self._book, formula, entry.spills, length)
            try:
                tree = other.tree()
            except UncomputableError:
                return Call(_REFUSE, [])
            return for_engine(tree, other.trimmer.end)

        resolver = Resolver(self._book, formula, entry.spills)
        tree = resolver.tree()
        calls = _calls_in(tree)
        computed = for_engine(tree, resolver.trimmer.end)
        if resolver.trimmer.may_matter and calls.isdisjoint(RANDOM):
            # Whole columns are read to their end only if more empty cells change the result.
            result = Name("_XL.TRIMMED")
            choice = Call("IF", [Call(_BEGINS_ALIKE, [result, at("longer")]), result, at("whole")])
            computed = Call("LET", [result, computed, choice])
        resolved = Resolved(tree, tuple(operands), tuple(resolver.cut_down))
        return Translation(
            meaning=Meaning(entry.row, resolved, resolved, calls),
            computed=computed,
            text=write(computed, self._backend.prefix),
            in_python=_shared(frozenset(filter(builtins.FUNCTIONS.get, _calls_in(computed)))),
            sites=tuple(sites),
            depends_on_layout=resolver.depends_on_layout,
            met=[*resolver.met, *resolver.trimmer.shortened] if resolver.is_regular else None,
        )


@lru_cache(maxsize=_MOST_SETTINGS)
def _translations(*setting: object) -> dict[object, Translation]:
    """Those made so far in workbooks with this add-in, and these sheets, names and tables."""
    return {}


def _short_ones(areas: list[Area]) -> list[bool]:
    return [is_short(shape(area)) for area in areas]


def _begins_alike(short: Value, long: Value) -> bool:
    if isinstance(short, list) and isinstance(long, list):
        return all(one == other[: len(one)] for one, other in zip(short, long, strict=False))
    return short == long != BROKEN.value  # INDEX may have pointed past both ends


def _calls_in(tree: Node) -> frozenset[str]:
    names = set()
    waiting = [tree]
    for node in waiting:
        if type(node) is Operation:
            waiting += node.arguments
        elif type(node) is Call:
            names.add(node.name)
            waiting += node.arguments
        elif type(node) is Constant and node == _NOT_AVAILABLE:
            names.add("NA")
    return _shared(frozenset(names))


@lru_cache(maxsize=1024)
def _shared(names: frozenset[str]) -> frozenset[str]:
    """One set for all the formulas of a column, rather than one each."""
    return names
