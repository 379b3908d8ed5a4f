"""A finding as people read it: its cells, and its reason with the remedy."""

import re
from collections.abc import Sequence
from itertools import groupby

from xlunc.checking.findings import Finding
from xlunc.engine.formula import addresses
from xlunc.engine.formula.syntax import function_name
from xlunc.hosts.headless.result import shown
from xlunc.locales import current_language, tr

_LONGEST_FORMULA = 250
_MOST_RANGES = 6
_MOST_OTHERS = 5
_PIECES = re.compile(
    r""""(?:[^"]|"")*"|'[^']*'|\{[^}]*\}|\[[^\]]*\]|([\w.]+)(?=\()|\b(TRUE|FALSE)\b(?:\(\))?"""
    r"|[^\W\d][\w.]*|([.,])"
)
_IN_POLISH = {
    **dict.fromkeys(["ACOS", "ASIN", "ATAN", "COS", "COSH", "EXP", "LN", "LOG", "LOG10"], ""),
    **dict.fromkeys(["MAX", "MIN", "N", "PI", "SIN", "SINH", "TAN", "TANH"], ""),
    "ABS": "MODUŁ.LICZBY",
    "AND": "ORAZ",
    "AVERAGE": "ŚREDNIA",
    "COUNT": "ILE.LICZB",
    "DEGREES": "STOPNIE",
    "DEVSQ": "ODCH.KWADRATOWE",
    "FALSE": "FAŁSZ",
    "IF": "JEŻELI",
    "IFERROR": "JEŻELI.BŁĄD",
    "INDEX": "INDEKS",
    "INTERCEPT": "ODCIĘTA",
    "ISNUMBER": "CZY.LICZBA",
    "LINEST": "REGLINP",
    "NOT": "NIE",
    "OR": "LUB",
    "POWER": "POTĘGA",
    "RADIANS": "RADIANY",
    "ROUND": "ZAOKR",
    "SLOPE": "NACHYLENIE",
    "SQRT": "PIERWIASTEK",
    "STDEV": "ODCH.STANDARDOWE",
    "STDEV.S": "ODCH.STANDARD.PRÓBKI",
    "SUM": "SUMA",
    "SUMPRODUCT": "SUMA.ILOCZYNÓW",
    "SUMSQ": "SUMA.KWADRATÓW",
    "TRUE": "PRAWDA",
}


def explained(finding: Finding, with_others: bool = True) -> str:
    sentences = [finding.reason]
    if finding.is_alarm and finding.right_value is not None and finding.kind != "constant changed":
        value = shown(finding.right_value, digits=6)
        likely = finding.kind == "magnitude"
        sentences.append(
            tr("It would then be {value}.", value=value)
            if likely
            else tr("The right value is {value}.", value=value)
        )
    if finding.formula and (typed := as_typed(finding.formula)):
        sentences.append(tr("Type: {formula}", formula=typed))
    elif finding.formula and finding.kind.startswith("formula"):
        sentences.append(tr("Copy the formula from the workbook that was handed out."))
    if with_others and finding.others:
        names = _first([str(each) for each in finding.others], _MOST_OTHERS)
        sentences.append(tr("See {paths}.", paths=names))
    return " ".join(sentences)


def _is_ours(name: str) -> bool:
    from xlunc.sheet import catalogue  # it takes long, and few checks need it

    return name in catalogue.functions()


def as_typed(formula: str) -> str | None:
    """For a spreadsheet in the user's language; None if it is too long, or a name is not known."""
    is_polish = current_language() == "pl"

    def piece(found: re.Match[str]) -> str:
        if name := function_name(found[1] or found[2] or ""):
            return (_IN_POLISH[name] or name) if is_polish and not _is_ours(name) else name
        if is_polish and found[0].startswith("{"):
            raise KeyError(found[0])  # Excel and Calc divide an array's items differently
        return {".": ",", ",": ";"}[found[3]] if is_polish and found[3] else found[0]

    try:
        return _PIECES.sub(piece, formula) if len(formula) <= _LONGEST_FORMULA else None
    except KeyError:
        return None


def where(cells: Sequence[str]) -> str:
    """Cells that follow each other down a column make a range."""
    areas = (
        addresses.parse_area(at, sheet or "") for sheet, at in map(addresses.split_sheet, cells)
    )
    numbered = enumerate(area for area in areas if area)
    ranges, sheet = [], None
    for _, group in groupby(numbered, lambda e: (e[1].sheet, e[1].left, e[1].top - e[0])):
        run = [area for _, area in group]
        area = addresses.span(run[0], run[-1])
        ranges.append(
            addresses.short_name(area) if area.sheet == sheet else addresses.full_name(area)
        )
        sheet = area.sheet
    return _first(ranges, _MOST_RANGES)


def line(finding: Finding) -> str:
    return f"{where(finding.cells)}: {explained(finding)}" if finding.cells else explained(finding)


def _first(items: list[str], most: int) -> str:
    rest = [tr("and {count} more", count=len(items) - most)] * (len(items) > most)
    return " ".join([", ".join(items[:most]), *rest])
