"""Making a formula say outright what Excel understands by it in its place.

Names and tables become addresses, implicit intersection is applied, whole columns are trimmed and
our functions lose the prefix of the add-in. The engine then needs to know none of these.
"""

import math
from collections.abc import Callable

from xlunc.cells.add_in import AddIn, Signature
from xlunc.cells.source import Area, DefinedName, Formula
from xlunc.cells.values import ErrorValue
from xlunc.engine import builtins
from xlunc.engine.book import Book
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import LAST_ROW, is_cell
from xlunc.engine.formula.parameters import Kind, kind, may_be_reference
from xlunc.engine.formula.references import BROKEN, OUTSIDE, UNKNOWN, look_up
from xlunc.engine.formula.subtotals import without_left_out
from xlunc.engine.formula.syntax import (
    Call,
    Constant,
    Name,
    Node,
    Operation,
    Ref,
    UncomputableError,
    function_name,
    parse,
    walk,
)
from xlunc.engine.formula.whole_columns import Length, Trimmer, is_endless
from xlunc.locales import Text

_PREFIX_IN_CALC = "XLUNC."
_MOST_CELLS = 16 * LAST_ROW  # of more, the engine makes a #NUM! that Excel would not
_MOST_NAMES = 2000  # names that use names can multiply without end
_NOTHING_SHARED = Constant(ErrorValue("#NULL!"))
_ONLY_POINT = frozenset({"INDEX", "OFFSET", "COUNTBLANK", "COUNTIF", "COUNTIFS"})
_TAKE_UNIONS = frozenset(
    """AND AVEDEV AVERAGE AVERAGEA CONCAT COUNT COUNTA DEVSQ GEOMEAN HARMEAN KURT MAX MAXA MEDIAN
    MIN MINA OR PRODUCT SKEW STDEV STDEV.P STDEV.S STDEVA STDEVP STDEVPA SUBTOTAL SUM SUMSQ VAR
    VAR.P VAR.S VARA VARP VARPA""".split()  # noqa: SIM905
)


def add_in_name(add_in: AddIn, written: str) -> str | None:
    """The add-in's function that a call means, with or without its prefix."""
    name = function_name(written.rpartition("!")[2]).removeprefix(_PREFIX_IN_CALC)
    return name if add_in_function(add_in, name) else None


def add_in_function(add_in: AddIn, name: str) -> Signature | None:
    """The add-in is not asked about a built-in name, so most workbooks never load it."""
    return None if builtins.is_known(name) else add_in.functions().get(name)


def areas_named(book: Book, text: str, sheet: str | None = None) -> list[Area] | None:
    """The cells that an address, a name or a union of them means; None for anything else."""
    home = book.sheet(sheet) if sheet else next(iter(book.sheets.values()))
    formula = Formula("=" + text.removeprefix("="), Area(home.name, 1, 1, 1, 1), is_array=True)
    try:
        parts = Resolver(book, formula).parts()
    except (UncomputableError, RecursionError):
        return None
    areas = [part.area for part in parts if isinstance(part, Ref)]
    return areas if len(areas) == len(parts) else None


class Resolver:
    """Resolves one formula. Raises UncomputableError for what needs more than this workbook."""

    def __init__(
        self, book: Book, formula: Formula, spills: bool = False, length: Length = "used"
    ) -> None:
        self._book = book
        self._formula = formula
        self._spills = spills
        self._here = addresses.corner(formula.area)
        self._variables: frozenset[str] = frozenset()
        self._open_names: list[DefinedName] = []
        self._names_read = 0
        self._our_calls = 0
        self._may_need_trimming = False
        self.trimmer = Trimmer(book, spills, length)
        self.cut_down: list[Area] = []
        self.depends_on_layout = False
        """Whether the tree would change with what the cells hold, as with the size of a spill."""
        self.met: list[Area] = []
        """Every area on the way to the tree, also those that leave only a number in it."""
        self.is_regular = True
        """False if its copy in another row may differ in more than these areas show."""

    def tree(self) -> Node:
        tree = self._single(parse(self._formula.text), "a" if self._formula.is_array else "v")
        if self._may_need_trimming:
            self.depends_on_layout = True
            self.trimmer.trim(tree)
            _check_sizes(tree)
        return tree

    def parts(self) -> list[Node]:
        """The members of a union, or else the whole, with whole columns left whole."""
        return _parts(self._resolve(parse(self._formula.text), "a"))

    def _single(self, node: Node, expected: Kind) -> Node:
        """Resolve what must not be a union."""
        node = self._resolve(node, expected)
        if _is_union(node):
            raise UncomputableError(Text("The formula joins several ranges into one argument."))
        return self._noted(node)

    def _resolve(self, node: Node, expected: Kind) -> Node:
        if isinstance(node, Name):
            node = self._name(node)
        elif isinstance(node, Operation):
            node = self._operation(node, expected)
        elif isinstance(node, Call):
            node = self._call(node, expected)
        self._note_result(node)
        return self._note_result(self._intersected(node)) if expected == "v" else node

    def _note_result(self, node: Node) -> Node:
        if type(node) is Ref:
            self.met.append(node.area)
        elif node is OUTSIDE or node is BROKEN or node is UNKNOWN or node is _NOTHING_SHARED:
            self.is_regular = False
        return node

    def _name(self, node: Name) -> Node:
        if node.text.lower() in self._variables:
            return node
        found = look_up(node.text, self._book, self._here)
        if isinstance(found, DefinedName):
            return self._inside(found, lambda tree: self._resolve(tree, "a"))
        return found

    def _inside(self, name: DefinedName, resolve: Callable[[Node], Node]) -> Node:
        self._names_read += 1
        if self._names_read > _MOST_NAMES:
            raise UncomputableError(Text("The formula is nested too deeply."))
        if name in self._open_names:
            raise UncomputableError(Text("The name {name} refers to itself.", name=name.name))
        self._open_names.append(name)
        # A file stores the relative addresses of a name as seen from A1.
        text = addresses.moved(name.formula, self._here.row - 1, self._here.column - 1)
        tree = resolve(parse(text))
        self._open_names.pop()
        return tree

    def _operation(self, node: Operation, expected: Kind) -> Node:
        operator = node.operator
        if operator == "@":
            return self._intersected(self._resolve(node.arguments[0], "a"), always=True)
        if operator in (",", ":", " ", "#"):
            inner: Kind = "a" if expected == "a" else "r"
            return self._of_ranges(operator, [self._resolve(e, inner) for e in node.arguments])
        inner = "a" if expected == "a" else "v"
        return Operation(operator, [self._single(each, inner) for each in node.arguments])

    def _of_ranges(self, operator: str, operands: list[Node]) -> Node:
        if operator == ",":
            return Operation(",", [part for each in operands for part in _parts(each)])
        areas = [each.area for each in operands if isinstance(each, Ref)]
        if len(areas) < len(operands):
            if errors := [each for each in operands if isinstance(each, Constant)]:
                return errors[0]
            if operator != ":" or any(map(_is_union, operands)):
                raise UncomputableError(Text("The formula cannot be read."))
            return Operation(":", operands)
        if operator == "#":
            self.depends_on_layout, self.is_regular = True, False
            entry = self._book.sheet(areas[0].sheet).entries.get((areas[0].top, areas[0].left))
            return Ref(entry.formula.area) if entry else BROKEN
        if operator == ":":
            return Ref(addresses.span(*areas)) if areas[0].sheet == areas[1].sheet else OUTSIDE
        common = addresses.overlap(*areas)
        return Ref(common) if common else _NOTHING_SHARED

    def _call(self, node: Call, expected: Kind) -> Node:
        name, arguments = node.name, node.arguments
        match node:
            case Call("IF", [Constant(1.0), taken, Call("RAND", [])]):  # volatile, but not random
                return self._resolve(taken, expected)
        if ours := add_in_name(self._book.add_in, name):
            self._our_calls += 1
            resolved = self._arguments(ours, arguments, expected)
            self._our_calls -= 1
            return Call(ours, resolved)
        if name in ("SINGLE", "ANCHORARRAY") and len(arguments) == 1:
            return self._operation(Operation("@" if name == "SINGLE" else "#", arguments), expected)
        if name in ("LET", "LAMBDA"):
            return self._with_variables(node)
        if not name and arguments:
            return self._applied(arguments[0], arguments[1:])
        if name.lower() in self._variables:
            return Call(name, [self._single(each, "a") for each in arguments])
        if name in ("ROW", "COLUMN", "ROWS", "COLUMNS", "ISFORMULA") and len(arguments) <= 1:
            return self._about_place(node, expected)
        if builtins.is_known(name):
            return self._built_in(Call(name, self._arguments(name, arguments, expected)))
        if defined := self._book.name(name, self._here.sheet):
            return self._inside(defined, lambda tree: self._applied(tree, arguments))
        raise _unknown(name)

    def _built_in(self, call: Call) -> Call:
        self._may_need_trimming |= call.name == "INDIRECT"
        if call.name not in ("SUBTOTAL", "AGGREGATE"):
            return call
        self.depends_on_layout, self.is_regular = True, False
        return without_left_out(call, self._book)

    def _arguments(self, function: str, arguments: list[Node], expected: Kind) -> list[Node]:
        resolved: list[Node] = []
        for position, argument in enumerate(arguments):
            wanted = "a" if expected == "a" else kind(function, position)
            if wanted == "p":
                wanted = expected
            if function in _TAKE_UNIONS:
                resolved += map(self._noted, _parts(self._resolve(argument, wanted)))
            else:
                resolved.append(self._single(argument, wanted))
        return resolved

    def _with_variables(self, node: Call) -> Node:
        outer = self._variables
        resolved: list[Node] = []
        declared: set[str] = set()
        for position, argument in enumerate(node.arguments, start=1):
            declares = position < len(node.arguments) and (node.name != "LET" or position % 2)
            if declares and isinstance(argument, Name):
                resolved.append(argument)
                declared.add(argument.text.lower())
            else:
                if position == len(node.arguments):
                    self._variables = outer | declared
                resolved.append(self._single(argument, "a"))
                self._variables = outer | declared
        self._variables = outer
        return Call(node.name, resolved)

    def _applied(self, function: Node, arguments: list[Node]) -> Node:
        """The engine calls a LAMBDA only through a variable."""
        if not (isinstance(function, Call) and function.name == "LAMBDA"):
            raise UncomputableError(Text("The formula cannot be read."))
        opened = self._open_names[:]
        del self._open_names[-1:]  # F(F(1)) is no recursion
        values = [self._single(each, "a") for each in arguments]
        self._open_names = opened
        variable = "_XLPM.APPLIED"
        return Call("LET", [Name(variable), self._with_variables(function), Call(variable, values)])

    def _about_place(self, node: Call, expected: Kind) -> Node:
        """ROW and its kin read no value, so they must not make a cell depend on itself."""
        own = self._here.area if self._spills else self._formula.area
        target = self._single(node.arguments[0], "a") if node.arguments else Ref(own)
        self._noted(target)
        if not isinstance(target, Ref):
            if node.name == "ISFORMULA":
                raise _unknown(node.name)
            return Call(node.name, [target])
        area = target.area
        if node.name == "ISFORMULA":
            self.depends_on_layout, self.is_regular = True, False
            return Constant((area.top, area.left) in self._book.sheet(area.sheet).entries)
        if node.name in ("ROWS", "COLUMNS"):
            return Constant(float(addresses.shape(area)[node.name == "COLUMNS"]))
        first, last = (area.top, area.bottom) if node.name == "ROW" else (area.left, area.right)
        if expected != "a" or first == last:
            return Constant(float(first))
        return self.trimmer.numbers(area, of_rows=node.name == "ROW")

    def _intersected(self, node: Node, always: bool = False) -> Node:
        if not isinstance(node, Ref):
            wrap = not _is_union(node) and (always or may_be_reference(node))
            return Operation("@", [node]) if wrap else node
        sheet, top, left, bottom, right = area = node.area
        if is_cell(area):
            return node
        if self._our_calls and not always:
            self.cut_down.append(area)
        row = top if top == bottom else self._here.row
        column = left if left == right else self._here.column
        if not addresses.contains(area, row, column):
            return OUTSIDE
        return Ref(Area(sheet, row, column, row, column))

    def _noted(self, node: Node) -> Node:
        if isinstance(node, Ref) and not self._may_need_trimming:
            area = node.area
            self._may_need_trimming = is_endless(area) or _size(area) > _MOST_CELLS
        return node


def _size(area: Area) -> int:
    return math.prod(addresses.shape(area))


def _check_sizes(tree: Node) -> None:
    """INDEX and its kin are given a range whole, since they do not go through its cells."""
    calls = (each for each in walk(tree) if isinstance(each, Call) and each.name in _ONLY_POINT)
    exempt = {id(argument) for call in calls for argument in call.arguments}
    for node in walk(tree):
        if isinstance(node, Ref) and _size(node.area) > _MOST_CELLS and id(node) not in exempt:
            reason = Text(
                "The range {range} has {count} cells; the limit is {limit}.",
                range=addresses.short_name(node.area),
                count=_size(node.area),
                limit=_MOST_CELLS,
            )
            raise UncomputableError(reason, ErrorValue("#NUM!"))


def _is_union(node: Node) -> bool:
    return isinstance(node, Operation) and node.operator == ","


def _parts(node: Node) -> list[Node]:
    return node.arguments if isinstance(node, Operation) and node.operator == "," else [node]


def _unknown(function: str) -> UncomputableError:
    reason = Text("xlunc cannot compute the function {name}.", name=function.rpartition("!")[2])
    return UncomputableError(reason)
