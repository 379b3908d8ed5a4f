"""The law of propagation of uncertainty (GUM 5.1.2, 5.2.2), for one record or a table of them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from xlunc.core import second_order
from xlunc.core.arrays import Array, Mask, Matrix, Vector, extremes
from xlunc.core.budget import Budget, SecondOrderBudget, budget_of
from xlunc.core.combined import Propagation, SecondOrderPropagation, combine
from xlunc.core.formula import Evaluation, curvature
from xlunc.core.formula.evaluation import Indices, block_size
from xlunc.core.model import Model
from xlunc.errors import DomainError, PartialFailureError, XluncError, out_of_range, with_code
from xlunc.locales import Lang, Text

_VANISHING = 1e-8  # a u this much smaller than it is nearby is only the rounding of a 0
_CANCELLED = 1e-10  # a sum this much smaller than its terms is only their rounding
_SMALLEST_SLOPE = 1e-298  # below it, a derivative lost to underflow could show in u
_MOST_UNEXPLAINED = 10  # times u_second: the first-order u that a step within u may bring
_LARGEST_BLOCK = 35_000
_CURVATURES_AT_ONCE = 2**16


def propagate(model: Model, *, second: bool = False) -> Propagation:
    """For a model with one number per name. With `second`, u includes the second-order terms."""
    value, u, terms, faults = _propagated(model, np.ones(1, dtype=bool), second)
    if faults:
        raise faults[0]
    dof = np.array(model.dof)[:, np.newaxis]
    again = partial(propagate, model, second=True)
    return _kind(model, second)(value.item(), u.item(), terms, dof, _second=again)


def budget(model: Model, lang: Lang, *, second: bool = False) -> Budget:
    result = propagate(model, second=second)
    partials = np.array(_partials(model, Evaluation(model.formula, model.values)))
    found = budget_of(
        model.formula.names,
        np.array(model.values),
        np.array(model.u),
        np.where(np.isfinite(partials), partials, np.nan),
        result.value,
        result_name=model.formula.result_name,
        corr=model.correlation,
        dof=np.array(model.dof),
        lang=lang,
        units=model.formula.units,
        result_unit=model.formula.result_unit,
    )
    found = replace(found, _second=result._second, _sources=result._sources)
    return SecondOrderBudget.of(found, result.u) if second else found


def propagate_table(
    model: Model, wanted: Mask, faults: Mapping[int, XluncError], *, second: bool = False
) -> Propagation:
    """One result for each `wanted` record. `faults` has those that failed when they were read."""
    value, u, terms, failed = _propagated(model, wanted, second)
    failed |= faults
    if failed or not wanted.all():
        empty = ~wanted
        empty[list(failed)] = True
        value[empty] = u[empty] = terms[:, empty] = np.nan
    dof = np.array(np.broadcast_arrays(*model.dof)).reshape(len(terms), -1)
    dof = np.where(dof > 0, dof, np.inf)  # only in records that have failed
    again = partial(propagate_table, model, wanted, faults, second=True)
    result = _kind(model, second)(value, u, terms, dof, _faults=failed, _second=again)
    if failed:
        record = min(failed)
        reason = Text("Record {n}: {reason}", n=record + 1, reason=failed[record].reason)
        raise PartialFailureError(with_code(failed[record].code, reason), result)
    return result


def _kind(model: Model, second: bool) -> partial[Propagation]:
    return partial(
        SecondOrderPropagation if second else Propagation,
        _correlation=model.correlation,
        result_unit=model.formula.result_unit,
        _sources=model.sources,
    )


def _propagated(
    model: Model, wanted: Mask, second: bool
) -> tuple[Vector, Vector, Matrix, dict[int, XluncError]]:
    """Each record's value, u and terms ∂f/∂x·u(x). Only those that look odd are examined."""
    memory = np.empty((2 + len(model.values), wanted.size))  # one allocation is quicker than three
    value, u, terms = memory[0], memory[1], memory[2:]
    troubled = np.zeros(wanted.size, dtype=bool)
    size = block_size(model.formula, _LARGEST_BLOCK)
    envelope = curvature.Envelope(model.formula) if wanted.size > 1 and not second else None
    faults: dict[int, XluncError] = {}
    with np.errstate(all="ignore"):
        for start in range(0, wanted.size, size):
            rows = slice(start, start + size)
            block = model.of_records(rows)
            at = Evaluation(block.formula, block.values)
            if envelope:
                envelope.include(at, block.u)
            troubled[rows] = _fill(at, block, value[rows], terms[:, rows])
        combine(terms, model.correlation, out=u)
        least_u, most_u = extremes(u)
        if envelope:
            bound = envelope.upper_bound()
        else:
            bound = np.inf if second else curvature.upper_bound(at, block.u)
        in_proportion = _is_in_proportion(value, least_u, most_u)
        if least_u >= bound and in_proportion and not troubled.any():
            return value, u, terms, faults
        odd = (troubled if in_proportion else troubled | _out_of_proportion(value, u)) & wanted
        for records, part in _in_parts(model, odd, size):
            terms[:, records], u[records], found = _examine(part, records.size)
            faults |= {int(records[index]): fault for index, fault in found.items()}
        bent = ~(u >= bound)
        suspect = (bent | odd) & wanted
        suspect[list(faults)] = False
        size = min(size, _CURVATURES_AT_ONCE // len(model.u) ** 2 + 1)
        for records, part in _in_parts(model, suspect, size):
            u[records], found = (
                _with_second_order(part, u[records])
                if second
                else _checked(part, u[records], bent[records], odd[records])
            )
            faults |= {int(records[index]): fault for index, fault in found.items()}
    return value, u, terms, faults


def _in_parts(model: Model, chosen: Mask, size: int) -> Iterator[tuple[Indices, Model]]:
    records = chosen.nonzero()[0]
    for start in range(0, records.size, size):
        yield records[start : start + size], model.of_records(records[start : start + size])


def _fill(at: Evaluation, model: Model, value: Vector, terms: Matrix) -> Mask | bool:
    """Compute one block of records; returns where a step went wrong on the way."""
    value[:] = at.value
    for row, slope, u in zip(terms, at.partials(), model.u, strict=True):
        np.multiply(slope, u, out=row)
    return at.underflowed or at.failed()


def _is_in_proportion(value: Vector, least_u: float, most_u: float) -> bool:
    """Whether the extremes alone show that no record is `_out_of_proportion`."""
    lowest, highest = extremes(value)
    nearest, farthest = max(lowest, -highest), max(-lowest, highest)  # from 0
    return least_u > _VANISHING * farthest and nearest > _VANISHING * most_u


def _out_of_proportion(value: Vector, u: Vector) -> Mask:
    """At a stationary point either u or the value is about 0 beside the other. NaN counts too."""
    relative = np.abs(value)
    relative /= u
    return ~((relative > _VANISHING) & (relative < 1 / _VANISHING))


def _partials(model: Model, at: Evaluation) -> list[Array]:
    return at.partials(held=[each == 0 for each in model.u])


def _terms(model: Model, partials: list[Array], count: int) -> Matrix:
    """An exact input brings nothing, and needs no derivative."""
    terms = np.empty((len(partials), count))
    for row, slope, u in zip(terms, partials, model.u, strict=True):
        row[:] = np.where(u == 0, 0.0, slope * u)
    return terms


def _examine(model: Model, count: int) -> tuple[Matrix, Vector, dict[int, XluncError]]:
    """The terms and u with care for exact inputs, and for each failing record its first cause."""
    at = Evaluation(model.formula, model.values)
    terms = _terms(model, _partials(model, at), count)
    u = combine(terms, model.correlation)
    sound = np.ones(count, dtype=bool)
    faults: dict[int, XluncError] = {}

    def note(found: Mapping[int, XluncError]) -> None:
        faults.update(found)
        sound[list(found)] = False

    def note_all(failing: Mask, error: XluncError) -> None:
        note(dict.fromkeys(np.flatnonzero(sound & failing).tolist(), error))

    note(at.faults(np.flatnonzero(np.broadcast_to(at.failed(), count))))
    for position, row in enumerate(terms if not np.isfinite(u).all() else ()):
        note(at.derivative_faults(position, np.flatnonzero(sound & ~np.isfinite(row))))
    note_all(~np.isfinite(u), out_of_range())
    for position, u_input in enumerate(model.u if at.underflowed else ()):
        if model.formula.uses(position):
            note_all(u / u_input < _SMALLEST_SLOPE, out_of_range())
    return terms, u, faults


def _checked(
    model: Model, u: Vector, bent: Mask, odd: Mask
) -> tuple[Vector, dict[int, XluncError]]:
    """The first-order u, and the records for which it is far too small."""
    faults: dict[int, XluncError] = {}
    if bent.any() and (u.size == 1 or not _is_clear(model, u)):
        u_second = _u_second(model, u)
        for record in np.flatnonzero(second_order.is_understated(u, u_second)).tolist():
            faults[record] = second_order.understated(u[record], u_second[record])
    if odd.any():
        flat = odd & _grows_nearby(model, u / _VANISHING).any(axis=0)
        faults = dict.fromkeys(np.flatnonzero(flat).tolist(), _stationary_point()) | faults
    return u, faults


def _is_clear(model: Model, u: Vector) -> bool:
    at = Evaluation(model.formula, model.values)
    return bool((u >= curvature.upper_bound(at, model.u)).all())


def _with_second_order(model: Model, u: Vector) -> tuple[Vector, dict[int, XluncError]]:
    """It fails where still higher orders decide, as for x³ at 0."""
    u_second = _u_second(model, u)
    grows = _grows_nearby(model, u_second * _MOST_UNEXPLAINED * len(model.u) ** 0.5)
    failing = ~np.isfinite(u_second) | (grows[0] & grows[1]) | (grows[2] & grows[3])
    failing |= (u_second == 0) & grows.any(axis=0)
    return u_second, dict.fromkeys(np.flatnonzero(failing).tolist(), second_order.no_second_order())


def _u_second(model: Model, u: Vector) -> Vector:
    at = Evaluation(model.formula, model.values)
    return second_order.u_with_terms(u, *curvature.terms(at, model.u, _factor(model), u.size))


def _factor(model: Model) -> Matrix:
    return np.eye(len(model.u)) if model.correlation is None else model.correlation.factor


def _grows_nearby(model: Model, limit: Vector) -> Mask:
    """For two pairs of opposite steps: whether u passes `limit`, as for x² at 0 but not x − x.

    The steps are ones that the inputs could take: within their u, and as they are correlated.
    """
    factor = _factor(model)
    # Irregular, so that no symmetry of a formula makes a step stay on its ridge.
    irregular = 0.5 + np.sqrt(np.arange(2, factor.shape[1] + 2) * np.pi) % 0.5
    alternating = irregular * (-1) ** np.arange(irregular.size)
    count = limit.size
    grows = np.zeros((4, count), dtype=bool)
    if not any(each.any() for each in model.u):
        return grows
    for row, direction in enumerate((irregular, -irregular, alternating, -alternating)):
        steps = zip(model.values, model.u, factor @ direction, strict=True)
        nearby = Evaluation(model.formula, [x + u_x * step for x, u_x, step in steps])
        u_nearby = combine(_terms(model, _partials(model, nearby), count), model.correlation)
        if (grown := u_nearby > limit).any():
            sizes = np.nan_to_num(nearby.partials_without_cancelling(), nan=0, posinf=0)
            grows[row] = grown & (u_nearby > _CANCELLED * _terms(model, [*sizes], count).sum(0))
    return grows


def _stationary_point() -> DomainError:
    return DomainError(
        "The formula is flat at these values, so the first-order law gives a false u of 0; "
        "use PROPAGATE_MC."
    )
