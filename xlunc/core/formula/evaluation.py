"""A formula's values and exact partial derivatives, by the chain rule run backwards."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlunc.core.arrays import Array, Mask
from xlunc.core.formula.faults import no_derivative, no_value
from xlunc.core.formula.operations import OPERATIONS
from xlunc.core.formula.steps import Formula, Step
from xlunc.errors import DomainError

Indices = NDArray[np.intp]
Amendment = Callable[[Sequence[Any]], Any]
"""From the values of the steps up to one step, what that step is to be instead."""

_NUMBERS_AT_ONCE = 2**22
_LARGEST_BLOCK = 25_000


def block_size(formula: Formula, most: int = _LARGEST_BLOCK) -> int:
    """How many records to evaluate at once: every step's values are kept, best in the cache."""
    return min(most, _NUMBERS_AT_ONCE // len(formula.steps))


class Evaluation:
    """A formula at given inputs: for each name, a finite number or a vector of them.

    Nothing raises or warns: what cannot be computed is NaN or infinite, and `fault` says why.
    """

    def __init__(
        self,
        formula: Formula,
        inputs: Sequence[ArrayLike],
        amendments: Mapping[int, Amendment] | None = None,
    ) -> None:
        self.formula = formula
        arrays = [np.asarray(each, dtype=float, order="C") for each in inputs]
        self.shape = max((each.shape for each in arrays), key=lambda s: (len(s), s), default=())
        self._troubled = self.underflowed = False
        self._values: list[Any] = []
        with self._noting_trouble():
            for index, step in enumerate(formula.steps):
                if step.operands:
                    operands = [self._values[each] for each in step.operands]
                    self._values.append(OPERATIONS[step.operation].compute(*operands))
                    if amendments and index in amendments:
                        self._values[index] = amendments[index](self._values)
                else:
                    leaf = arrays[step.input][()] if step.inputs else np.float64(step.number)
                    self._values.append(leaf)

    @property
    def value(self) -> Array:
        """Not to be written to. An overflow on the way may leave it finite, as in 1/exp(1000)."""
        return self._spread(self._values[-1])

    def of_step(self, index: int) -> Any:
        """One number, or one for each record. Not to be written to."""
        return self._values[index]

    def failed(self) -> Mask:
        """Where any step is undefined or overflows, as a sheet would have it."""
        failed = np.zeros(self.shape, dtype=bool)
        for values in self._values if self._troubled else ():
            failed |= ~np.isfinite(values)
        return failed

    def partials(
        self, wanted: Sequence[int] | None = None, held: Sequence[ArrayLike] | None = None
    ) -> list[Array]:
        """∂f/∂x for the inputs at the positions `wanted` (default: all). Not to be written to.

        The other inputs are constants. So is each wanted one where its mask in `held` is true,
        as far as the others' derivatives go: √(g·h) does not vary with g while h is held at 0.
        """
        wanted = range(len(self.formula.names)) if wanted is None else wanted
        with self._noting_trouble():
            partials = self._chain_rule(wanted)
        if self._troubled and not all(np.isfinite(each).all() for each in partials):
            held = [False] * len(wanted) if held is None else held
            with np.errstate(all="ignore"):
                mended = self._chain_rule(
                    wanted, self._pinned(dict(zip(wanted, held, strict=True)))
                )
            partials = [
                np.where(np.isfinite(plain) | is_held, plain, other)
                for plain, other, is_held in zip(partials, mended, held, strict=True)
            ]
        return partials

    def partials_without_cancelling(self) -> list[Array]:
        """The sum of the magnitudes of each derivative's terms: the scale of its rounding."""
        with np.errstate(all="ignore"):
            return self._chain_rule(range(len(self.formula.names)), magnitudes=True)

    def fault(self, record: int = 0) -> DomainError | None:
        """Why the value of one record, by flat index, cannot be computed."""
        return self.faults(np.array([record])).get(record)

    def faults(self, records: Indices) -> dict[int, DomainError]:
        """The same for each of many records that has a fault."""
        faults: dict[int, DomainError] = {}
        for index, step in enumerate(self.formula.steps):
            if step.operands and records.size:
                failing = ~np.isfinite(self._at(index, records))
                if failing.any():
                    faults |= self._undefined(index, records[failing])
                    records = records[~failing]
        return faults

    def derivative_faults(self, position: int, records: Indices) -> dict[int, DomainError]:
        steps = self.formula.steps
        faults: dict[int, DomainError] = {}
        for index, step in enumerate(steps):
            if records.size and step.inputs >> position & 1:
                failing = self._is_steep(index, position, records) | (index == len(steps) - 1)
                if failing.any():
                    error = no_derivative(self.formula, step, position)
                    faults |= dict.fromkeys(records[failing].tolist(), error)
                    records = records[~failing]
        return faults

    def require_defined_constants(self) -> None:
        for index, step in enumerate(self.formula.steps):
            if not step.inputs and not np.isfinite(self._values[index]):
                raise self._undefined(index, np.array([0]))[0]

    def _noting_trouble(self) -> np.errstate:
        """The processor's flags tell of a NaN or an overflow, so no array is searched in vain."""

        def note(kind: str, _: int) -> None:
            if kind == "underflow":
                self.underflowed = True
            else:
                self._troubled = True

        return np.errstate(all="call", call=note)

    def _spread(self, values: Any) -> Array:
        if isinstance(values, np.ndarray) and values.shape == self.shape:
            return values
        return np.broadcast_to(values, np.broadcast_shapes(np.shape(values), self.shape))

    def _at(self, index: int, records: Indices) -> Array:
        values = np.ravel(self._values[index])
        return values[records] if values.size > 1 else values.repeat(records.size)

    def _chain_rule(
        self, wanted: Sequence[int], pinned: list[Any] | None = None, magnitudes: bool = False
    ) -> list[Array]:
        steps = self.formula.steps
        varying = sum(1 << position for position in set(wanted))
        by_step: dict[int, Any] = {len(steps) - 1: 1.0}  # ∂f/∂step
        by_input: dict[int, Any] = {}
        for index in reversed(range(len(steps))):
            step = steps[index]
            if not step.inputs & varying:
                continue
            outer = by_step.pop(index)
            if not step.operands:
                by_input[step.input] = outer
                continue
            arguments = [self._values[each] for each in (*step.operands, index)]
            for operand, slope in zip(
                step.operands, OPERATIONS[step.operation].slopes, strict=True
            ):
                if steps[operand].inputs & varying:
                    term = _times(outer, slope(*arguments), arguments)
                    term = np.abs(term) if magnitudes else term
                    term = np.where(pinned[index], 0.0, term) if pinned else term
                    by_step[operand] = by_step[operand] + term if operand in by_step else term
        return [self._spread(by_input.get(position, 0.0)) for position in wanted]

    def _pinned(self, held: dict[int, ArrayLike]) -> list[Any]:
        """For each step, where it stays put as the inputs vary, so that its ∞·0 is a true 0."""
        pinned: list[Any] = []
        for step, values in zip(self.formula.steps, self._values, strict=True):
            if not step.operands:
                pinned.append(np.asarray(held.get(step.input, True)))
                continue
            first, last = step.operands[0], step.operands[-1]
            fixed = pinned[first] & pinned[last] | np.isinf(values) & np.isfinite(self._values[-1])
            for operand in _absorbing_zero(step):
                fixed = fixed | pinned[operand] & (self._values[operand] == 0) & (values == 0)
            pinned.append(fixed)
        return pinned

    def _is_steep(self, index: int, position: int, records: Indices) -> Mask:
        """Where a step has no finite derivative by an operand that depends on one input."""
        steps = self.formula.steps
        step = steps[index]
        arguments = [self._at(each, records) for each in (*step.operands, index)]
        steep = np.zeros(records.size, dtype=bool)
        for side, operand in enumerate(step.operands):
            if steps[operand].inputs >> position & 1:
                with np.errstate(all="ignore"):
                    steep |= ~np.isfinite(OPERATIONS[step.operation].slopes[side](*arguments))
        return steep

    def _undefined(self, index: int, records: Indices) -> dict[int, DomainError]:
        step = self.formula.steps[index]
        columns = [self._at(each, records).tolist() for each in (index, *step.operands)]
        text = self.formula.excerpt(step)
        return {
            record: no_value(step.operation, text, result, operands)
            for record, result, *operands in zip(records.tolist(), *columns, strict=True)
        }


def _absorbing_zero(step: Step) -> tuple[int, ...]:
    """The operands that make a step 0 by being 0, whatever the other one is."""
    return {"*": step.operands, "/": step.operands[:1], "^": step.operands[:1]}.get(
        step.operation, ()
    )


def _times(a: Any, b: Any, kept: list[Any]) -> Any:
    """Skips the factors of 1 that sums bring, each of which would cost a pass over the records.

    An array `b` is written over, to stay in the cache, unless it is one of those that are `kept`.
    """
    if type(a) is float and a == 1:
        return b
    if type(b) is float and b == 1:
        return a
    fits = type(b) is np.ndarray and b.size > 1 and getattr(a, "shape", ()) in ((), b.shape)
    return np.multiply(a, b, out=b if fits and not any(b is each for each in kept) else None)
