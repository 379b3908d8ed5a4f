"""Reading the arguments that describe an indirect measurement."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlunc.core.arrays import Mask
from xlunc.core.formula import Formula, compile_with_units
from xlunc.core.model import Model
from xlunc.errors import DomainError, InputError, XluncError, negative
from xlunc.sheet.arguments import options
from xlunc.sheet.arguments.boundary import as_cells
from xlunc.sheet.arguments.by_name import Column, read_columns
from xlunc.sheet.arguments.correlations import read_correlation
from xlunc.sheet.arguments.input_names import Names, beside_values, read_names
from xlunc.sheet.arguments.labelled import in_order_of, require_one_order, require_same_records
from xlunc.sheet.arguments.python_inputs import Separate, without_quantities


class Reading(NamedTuple):
    """`names` are those of the model: without any that is both unused and left incomplete.

    For a table, `complete` marks the records to compute and `faults` has those that failed.
    """

    model: Model
    names: Names
    complete: Mask | None
    faults: dict[int, XluncError]

    def one_record(self) -> Model:
        if self.complete is not None:
            raise InputError(
                "values, u and dof must have one number for each name here; "
                "only PROPAGATE takes a table."
            )
        return self.model


class _Input(NamedTuple):
    name: str
    value: Column
    u: Column
    dof: Column


def read_formula(formula: object, names: Names) -> Formula:
    return compile_with_units(formula_text(formula), names.labels)


def formula_text(formula: object) -> str:
    return options.required("formula", options.text("formula", formula, None))


def read_model(
    formula: object,
    names: object,
    values: object,
    u: object,
    corr: object,
    dof: object,
    distributions: object = None,
) -> Reading:
    names, values, u = without_quantities(names, values, u)
    named = read_names(names, units=True)
    by_name = {"values": values, "u": u, "dof": dof}
    require_same_records(named, by_name)
    require_one_order(named, by_name | {"corr": corr, "distributions": distributions})
    if not isinstance(values, Separate):
        values = as_cells("values", in_order_of(named, values))
        named = beside_values(named, values, formula_text(formula))
    compiled = read_formula(formula, named)
    used = [compiled.uses(position) for position in range(len(named.names))]
    inherited = values.sources if isinstance(values, Separate) else frozenset()
    if isinstance(values, Separate) and inherited:
        dof = values.dof() if dof is None else dof
        if corr is None:
            values.require_independence(used)
    columns = (
        read_columns("values", values, named, used),
        read_columns("u", u, named, used),
        read_columns("dof", dof, named, used),
    )
    inputs = [_Input(*each) for each in zip(named.names, *columns, strict=True)]
    correlation = read_correlation(corr, named)
    records = _count_records(inputs)
    kept = [index for index, each in enumerate(inputs) if used[index] or not _is_spare(each)]
    if 0 < len(kept) < len(inputs):
        inputs = [inputs[index] for index in kept]
        named = named.only(kept)
        compiled = read_formula(formula, named)
        correlation = correlation and correlation.among(kept)
    complete, faults = _sort_records(inputs, records)
    model = Model(
        compiled,
        [each.value.numbers for each in inputs],
        [each.u.numbers for each in inputs],
        [each.dof.numbers for each in inputs],
        correlation,
        inherited,
    )
    return Reading(model, named, complete if records else None, faults)


def _count_records(inputs: list[_Input]) -> int:
    """0 if no argument is a table."""
    counts = {
        column.numbers.size: f"{argument}[{name}]"
        for name, *columns in inputs
        for argument, column in zip(("values", "u", "dof"), columns, strict=True)
        if column.numbers.ndim
    }
    if len(counts) > 1:
        (m, first), (n, second), *_ = counts.items()
        raise InputError(
            "{first} and {second} must be equally long, but have {m} and {n} cells.",
            first=first,
            second=second,
            m=m,
            n=n,
        )
    return next(iter(counts), 0)


def _is_spare(unused: _Input) -> bool:
    """A heading, or a row of a form that this formula does not need."""
    columns = (unused.value, unused.u)
    has_gaps = any(np.isnan(column.numbers).any() for column in columns)
    return has_gaps and not any(column.faults for column in columns)


def _sort_records(inputs: list[_Input], records: int) -> tuple[Mask, dict[int, XluncError]]:
    """The complete records, and the failed ones. A fault in what all records share is raised."""
    complete = np.ones(max(records, 1), dtype=bool)
    faults: dict[int, XluncError] = {}
    faulty = [column for _, *columns in inputs for column in columns if column.faults]
    if shared := [column.faults[0] for column in faulty if not column.numbers.ndim]:
        raise min(shared, key=lambda fault: isinstance(fault, InputError))  # an error value first
    for column in reversed(faulty):
        faults |= column.faults
    for name, value, *_ in inputs:
        if np.isnan(value.floor):
            if not value.numbers.ndim:
                raise InputError("The value of {name} is missing; fill it in.", name=name)
            complete &= ~np.isnan(value.numbers)
    for each in inputs:
        for column, record, fault in _unusable(each, complete):
            if not column.numbers.ndim:
                raise fault
            faults.setdefault(record, fault)
    complete[list(faults)] = False
    return complete, faults


def _unusable(each: _Input, complete: Mask) -> Iterator[tuple[Column, int, XluncError]]:
    """The complete records whose u is missing or negative, or whose dof is not above 0."""
    if not each.u.floor >= 0:
        missing = InputError(
            "{name} has a value but no u; fill it in, with 0 for an exact value.", name=each.name
        )
        for record in np.flatnonzero(np.isnan(each.u.numbers) & complete).tolist():
            yield each.u, record, missing
        for record in np.flatnonzero((each.u.numbers < 0) & complete).tolist():
            fault = negative(f"u({each.name})", _number(each.u, record))
            yield each.u, record, fault
    if not each.dof.floor > 0:
        text = InputError("dof of {name} is not a number; type the number alone.", name=each.name)
        for record in np.flatnonzero(np.isnan(each.dof.numbers) & complete).tolist():
            yield each.dof, record, text
        for record in np.flatnonzero((each.dof.numbers <= 0) & complete).tolist():
            fault = DomainError(
                "{name} must be above 0, but it is {value}.",
                name=f"dof({each.name})",
                value=_number(each.dof, record),
            )
            yield each.dof, record, fault


def _number(column: Column, record: int) -> float:
    return float(column.numbers[record] if column.numbers.ndim else column.numbers)
