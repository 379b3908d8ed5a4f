"""The combined standard uncertainty, and what else follows from the inputs' contributions."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from xlunc.core.arrays import EPSILON, SAFE_TO_SQUARE, Array, Mask, Matrix, Vector, extremes
from xlunc.core.correlation import Correlation
from xlunc.core.effective_dof import dof_by_record
from xlunc.core.result import Estimate, Result
from xlunc.errors import (
    DomainError,
    NotAvailableError,
    PartialFailureError,
    XluncError,
    out_of_range,
)

_ROUNDING = 2 * EPSILON


def combine(terms: Matrix, correlation: Correlation | None, out: Vector | None = None) -> Vector:
    """u for each record (GUM 5.2.2), from ∂f/∂x·u(x) with a row per input, a column per record."""
    with np.errstate(all="ignore"):
        if correlation is not None:
            # A sum of squares keeps the digits that ΣΣ rᵢⱼuᵢuⱼ loses when terms cancel.
            independent = correlation.factor.T @ terms
            rounding = np.abs(correlation.factor.T) @ np.abs(terms * _ROUNDING)
            terms = np.where(np.abs(independent) < rounding, 0.0, independent)
        u: Vector = np.einsum("ij,ij->j", terms, terms, out=out)
        np.sqrt(u, out=u)
        least, most = extremes(u)
        if not SAFE_TO_SQUARE[0] < least <= most < SAFE_TO_SQUARE[1]:
            unsafe = ~((u > SAFE_TO_SQUARE[0]) & (u < SAFE_TO_SQUARE[1]))
            u[unsafe] = np.hypot.reduce(terms[:, unsafe], axis=0, initial=0.0)
    return u


@dataclass(frozen=True, repr=False)
class Propagation(Result):
    """Each item is a float; for a table, an array with NaN where a record is skipped."""

    SCALARS: ClassVar[tuple[str, ...]] = ("value", "u", "u_rel", "dof", "limit")

    value: Any
    u: Any
    _terms: Matrix
    _dof: Matrix
    _correlation: Correlation | None
    result_unit: str = field(default="", kw_only=True)
    _sources: frozenset[Hashable] = field(default=frozenset(), kw_only=True)
    _faults: Mapping[int, XluncError] = field(default_factory=dict, kw_only=True)
    _second: "Callable[[], Propagation] | None" = field(default=None, kw_only=True)

    @property
    def u_second(self) -> Any:
        """u with the terms of the next order (GUM 5.1.2, note)."""
        if self._second is None:
            raise NotAvailableError("This result has no formula, so it has no u_second.")
        second = self._second()
        changed = (second._terms != self._terms).any(axis=0) | (second.value != self.value)
        if (changed & ~np.isnan(self.u)).any():
            raise NotAvailableError("The inputs have changed since the call; call it again.")
        return second.u

    @property
    def unit(self) -> str:
        return self.result_unit

    @property
    def u_rel(self) -> Any:
        with np.errstate(all="ignore"):
            relative = np.abs(np.divide(self.u, self.value))
        undefined = ~np.isfinite(relative) & ~np.isnan(self.u)
        return self._by_record(relative, undefined, relative_to_zero())

    @property
    def limit(self) -> Any:
        """Σ|∂f/∂x·u|: the worst case, which some handbooks call the maximum uncertainty."""
        with np.errstate(over="ignore"):
            limit = np.abs(self._terms).sum(axis=0)
        return self._by_record(limit, np.isinf(limit), out_of_range())

    @property
    def dof(self) -> Any:
        dof = dof_by_record(self._terms, self._dof, self.u)
        unknown = np.zeros(dof.shape, dtype=bool)
        if self._correlation is not None:
            linked = (self._correlation.matrix != 0) - np.eye(len(self._terms))
            contributes = np.abs(self._terms) > 0
            unknown = (contributes & np.isfinite(self._dof) & (linked @ contributes > 0)).any(0)
        error = NotAvailableError(
            "Correlated inputs with finite degrees of freedom have no effective dof; "
            "leave their dof empty, or use PROPAGATE_MC."
        )
        return self._by_record(dof, unknown, error)

    def as_estimate(self) -> Estimate:
        return Estimate(self.value, self.u, self._outcome("dof"), self.unit, self._sources)

    def item(self, name: str) -> Any:
        values = getattr(self, name)
        return self._marked(values, {}) if self._faults else values

    def _by_record(self, values: Array, failed: Mask, error: XluncError) -> Any:
        if np.ndim(self.u) == 0:
            if failed.any():
                raise error
            return float(values.item())
        if failed.any():
            faults = dict.fromkeys(np.flatnonzero(failed).tolist(), error)
            raise PartialFailureError(error, self._marked(values, faults))
        return values

    def _marked(self, values: Array, faults: dict[int, XluncError]) -> Any:
        marked = values.astype(object)
        for record, fault in (*faults.items(), *self._faults.items()):
            marked[record] = fault
        return marked


@dataclass(frozen=True, repr=False)
class SecondOrderPropagation(Propagation):
    """Its u includes the terms of the next order."""

    SCALARS = ("value", "u", "u_rel")

    @property
    def u_second(self) -> Any:
        return self.u

    @property
    def limit(self) -> Any:
        raise _first_order_only("limit")

    @property
    def dof(self) -> Any:
        raise _first_order_only("dof")


def _first_order_only(item: str) -> NotAvailableError:
    return NotAvailableError("{item} exists only for the first-order u.", item=item)


def relative_to_zero() -> DomainError:
    return DomainError("The result is 0, so nothing is relative to it; use the absolute figure.")
