"""The pendulum's g = 4π²l/T²: a long table, Monte Carlo, and formulas at the limits."""

import contextlib
import time
import tracemalloc
from collections.abc import Iterator
from unittest import mock

import numpy as np

import xlunc
from benchmarks.measure import Row, best_times
from xlunc.core.formula import curvature

FORMULA = "4*pi^2*l/T^2"
RECORDS = 100_000
TRIALS = 1_000_000


def rows() -> Iterator[Row]:
    yield from table_rows()
    yield from second_order_rows()
    yield monte_carlo_row()
    yield memory_row()
    yield long_formula_row()


def table_rows() -> Iterator[Row]:
    from uncertainties import unumpy

    random = np.random.default_rng(1)
    length, u_length = random.uniform(0.3, 1.2, RECORDS), random.uniform(1e-3, 2e-3, RECORDS)
    period, u_period = random.uniform(1.1, 2.2, RECORDS), random.uniform(5e-4, 1e-3, RECORDS)
    values, u = np.column_stack([length, period]), np.column_stack([u_length, u_period])

    def from_mapping():
        g = xlunc.propagate(FORMULA, {"l": (length, u_length), "T": (period, u_period)})
        return g.value, g.u

    def from_tables():
        g = xlunc.propagate(FORMULA, "l, T", values, u)
        return g.value, g.u

    def by_hand(length=length, period=period, u_length=u_length, u_period=u_period):
        g = 4 * np.pi**2 * length / period**2
        return g, g * np.sqrt((u_length / length) ** 2 + (2 * u_period / period) ** 2)

    def by_hand_from_tables():
        return by_hand(*values.T, *u.T)

    def with_unumpy():
        g = 4 * np.pi**2 * unumpy.uarray(length, u_length) / unumpy.uarray(period, u_period) ** 2
        return unumpy.nominal_values(g), unumpy.std_devs(g)

    for other in (from_tables, by_hand, by_hand_from_tables, with_unumpy):
        np.testing.assert_allclose(from_mapping(), other(), rtol=1e-12)
    mapping, hand = best_times(from_mapping, by_hand, rounds=1000)
    tables, hand_on_tables = best_times(from_tables, by_hand_from_tables, rounds=1000)
    [objects] = best_times(with_unumpy, rounds=2)
    yield Row("`propagate`, 100,000 rows in a mapping", "hand-written NumPy", mapping, hand, 4)
    yield Row(
        "`propagate`, 100,000 rows in two tables", "hand-written NumPy", tables, hand_on_tables, 4
    )
    slower = max(mapping, tables)
    yield Row(
        "`propagate`, the slower of these", "`uncertainties.unumpy`", slower, objects, 1 / 300
    )


def second_order_rows() -> Iterator[Row]:
    """What the test for second-order terms costs, where it finds none."""
    length = np.linspace(0.3, 1.2, RECORDS)
    for name, values, calls in (("one record", 0.41, 100), ("100,000 rows", length, 10)):

        def tested(values=values, calls=calls):
            for _ in range(calls):
                xlunc.propagate(FORMULA, {"l": (values, 0.001), "T": (2 * values**0.5, 0.001)})

        def untested(tested=tested):
            with mock.patch.multiple(
                curvature, upper_bound=lambda *_: 0.0, Envelope=lambda _: None
            ):
                tested()

        times = (each / calls for each in best_times(tested, untested, rounds=20))
        yield Row(f"`propagate`, {name}", "the same without its second-order test", *times, 1.6)


def monte_carlo_row() -> Row:
    def ours():
        g = xlunc.propagate_mc(FORMULA, {"l": (0.41, 0.001), "T": (1.27933, 0.00072)})
        return g.value, g.u, g.low, g.high

    def peer():
        random = np.random.default_rng(1)
        length, period = random.normal(0.41, 0.001, TRIALS), random.normal(1.27933, 0.00072, TRIALS)
        g = 4 * np.pi**2 * length / period**2
        return g.mean(), g.std(ddof=1), *np.quantile(g, [0.025, 0.975])

    # The draws differ, so the answers agree to the scatter of a million trials: about 0.004·u.
    np.testing.assert_allclose(ours(), peer(), rtol=0, atol=0.02 * peer()[1])
    return Row("`propagate_mc`, 10⁶ trials", "plain NumPy", *best_times(ours, peer, rounds=15), 1.5)


def memory_row() -> Row:
    inputs = {f"x{index}": (1.0, 0.1) for index in range(20)}
    tracemalloc.start()
    result = xlunc.propagate_mc("+".join(inputs), inputs, trials=10**7)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_allclose([result.value, result.u], [20, 0.1 * 20**0.5], rtol=1e-3)
    return Row(
        "`propagate_mc`, 10⁷ trials of 20 inputs", "a limit of 1 GB", peak / 1e6, 1000, 1, "MB"
    )


def long_formula_row() -> Row:
    """The slowest answer, a result or a refusal, to texts of about the greatest length."""
    inputs = {f"x{index}": (1.0, 0.01) for index in range(200)}
    names = list(inputs)
    formulas = [
        "*".join(names * 9),
        "+".join(f"({name}-1)^{n}" for name in names for n in (2, 3, 4)),
        "sin(" * 100 + "+".join(names * 8) + ")" * 100,
        "=" + "^".join(["x0"] * 2700),
        "x0" + "%" * 8190,
        "-" * 8190 + "x0",
    ]
    times = []
    for formula in formulas:
        for function in (xlunc.propagate, xlunc.budget, xlunc.u_formula, xlunc.propagate_mc):
            start = time.process_time()
            with contextlib.suppress(xlunc.XluncError):
                function(formula, inputs)
            times.append(time.process_time() - start)
    return Row("formula text at the limits, the slowest call", "a limit of 1 s", max(times), 1, 1)
