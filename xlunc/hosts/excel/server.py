"""The one function that our add-in calls in xlwings' UDF server; vba/Bridge.bas is the caller.

A message is ("call", name, arguments), or ("answer" | "refusal", content) after a question.
A reply is ["cells", height, width, cell, …] or ["question", …].
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import xlwings

from xlunc.cells.source import Reference
from xlunc.cells.values import ErrorValue, Rows
from xlunc.engine.formula.addresses import Position
from xlunc.errors import InputError, XluncError
from xlunc.follow.host_book import HostBook
from xlunc.follow.summary_cells import summaries_in
from xlunc.hosts.excel.conversation import Ask, Conversation, Reply
from xlunc.hosts.excel.packing import Range, by_value, unpack
from xlunc.hosts.excel.source import ExcelSource
from xlunc.hosts.excel.variants import variant_from, within_text_limit
from xlunc.sheet import catalogue
from xlunc.sheet.declaration import Function

_conversation: Conversation | None = None


@xlwings.func
@xlwings.arg("message", "raw")
@xlwings.ret("raw")
def converse(message: Any) -> Any:
    # xlwings returns a table of one row as a flat array, which is what VBA expects.
    return [_reply_to(message)]


def _reply_to(message: Sequence[Any]) -> Reply:
    global _conversation
    if message[0] != "call":
        if _conversation is None or not _conversation.awaits_answer:
            return _cells([[ErrorValue("#N/A")]])
        return _conversation.resume(message)
    if _conversation is not None:  # Excel drops a call that meets a cell it has yet to calculate
        _conversation.abandon()
        _conversation = None
    _, name, packed = message
    function = catalogue.functions().get(name)
    if function is None:
        return _cells(catalogue.call(name, []))
    try:
        given = [unpack(each) for each in packed]
    except XluncError as error:
        return _cells([[ErrorValue.of(error)]])
    if not function.follows_formulas and not _may_hold_summaries(given):
        return _computed(function, given, None)
    _conversation = Conversation(partial(_computed, function, given))
    return _conversation.start()


def _computed(function: Function, given: list[Range | Rows], ask: Ask | None) -> Reply:
    try:
        references = _references(function, given, ask) if ask else {}
        found = {
            at: _summaries(each, at, ask)
            for at, each in _may_hold_summaries(given).items()
            if ask and at not in references
        }
        arguments = [
            references.get(at) or by_value(each, given, found.get(at, ()))
            for at, each in enumerate(given)
        ]
    except XluncError as error:
        return _cells([[ErrorValue.of(error)]])
    return _cells(catalogue.call(function.name, arguments))


def _may_hold_summaries(given: list[Range | Rows]) -> dict[int, Range]:
    ranges = {at: each for at, each in enumerate(given) if isinstance(each, Range)}
    return {at: each for at, each in ranges.items() if each.may_hold_a_summary}


def _summaries(cells: Range, position: int, ask: Ask) -> set[Position]:
    source = ExcelSource(ask, cells.book, position + 1)
    try:
        return summaries_in(HostBook.of(source, catalogue), cells.area)
    except InputError:  # a protected sheet may hide its formulas, and still be computed with
        return set()


def _references(function: Function, given: list[Range | Rows], ask: Ask) -> dict[int, Reference]:
    ranges = {
        at: each
        for at, each in enumerate(given)
        if isinstance(each, Range) and function.by_reference(at)
    }
    if not ranges:
        return {}
    book, *others = {each.book for each in ranges.values()}
    if others:
        raise InputError("The result and its inputs must be in one workbook.")
    source = ExcelSource(ask, book, min(ranges) + 1)
    return {at: Reference(source, each.area) for at, each in ranges.items()}


def _cells(rows: Rows) -> Reply:
    variants = [variant_from(cell) for row in within_text_limit(rows) for cell in row]
    return ["cells", len(rows), len(rows[0]), *variants]
