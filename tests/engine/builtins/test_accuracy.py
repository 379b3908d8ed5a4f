"""Near full precision, against mpmath and NIST: U_OF differentiates through these functions."""

import random
from decimal import ROUND_HALF_UP, Decimal

import mpmath as mp
import pytest

from tests.support.nist_fits import fewest_digits, problem
from xlunc.sheet.examples import evaluate_example


@pytest.fixture(autouse=True)
def sixty_digits():
    with mp.workdps(60):
        yield


def value(formula, **cells):
    return evaluate_example(f"={formula}", cells)[0][0]


def mean(x):
    return mp.fsum(x) / len(x)


def scatter(x, y):
    mx, my = mean(x), mean(y)
    return mp.fsum((a - mx) * (b - my) for a, b in zip(x, y, strict=True))


def statistics(x, y):
    n, sxx, sxy, syy = len(x), scatter(x, x), scatter(x, y), scatter(y, y)
    s, slope = mp.sqrt(syy / (n - 1)), sxy / sxx
    residual = mp.sqrt((syy - slope * sxy) / (n - 2))
    return {
        "AVERAGE(Y)": mean(y),
        "STDEV.S(Y)": s,
        "STDEV.P(Y)": mp.sqrt(syy / n),
        "VAR.S(Y)": s**2,
        "DEVSQ(Y)": syy,
        "SUMSQ(Y)": mp.fsum(a * a for a in y),
        "GEOMEAN(Y)": mp.exp(mean([mp.log(a) for a in y])),
        "HARMEAN(Y)": 1 / mean([1 / a for a in y]),
        "SLOPE(Y,X)": slope,
        "CORREL(Y,X)": sxy / mp.sqrt(sxx * syy),
        "RSQ(Y,X)": sxy**2 / sxx / syy,
        "COVARIANCE.S(Y,X)": sxy / (n - 1),
        "INTERCEPT(Y,X)": mean(y) - slope * mean(x),
        "STEYX(Y,X)": residual,
        "FORECAST(A1,Y,X)": mean(y) + slope * (x[0] - mean(x)),
        "TREND(Y,X)": mean(y) + slope * (x[0] - mean(x)),
        "LINEST(Y,X)": slope,
        "INDEX(LINEST(Y,X,,TRUE),2,1)": residual / mp.sqrt(sxx),
        "INDEX(LINEST(Y,X,,TRUE),2,2)": residual * mp.sqrt(mp.mpf(1) / n + mean(x) ** 2 / sxx),
    }


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize(("offset", "noise"), [(0, 0.3), (1e9, 0.3), (0, 1e-6)])
def test_statistics_at_any_scale_and_offset(scale, offset, noise):
    draw = random.Random(1)
    x = [(offset + i + draw.random()) * scale for i in range(12)]
    y = [3 * a + (5 + offset + draw.gauss(0, noise)) * scale for a in x]
    wrong = {}
    for formula, right in statistics(list(map(mp.mpf, x)), list(map(mp.mpf, y))).items():
        found = value(
            formula.replace("(Y", "(B1:B12").replace(",X", ",A1:A12").replace(",Y", ",B1:B12"),
            A1=x,
            B1=y,
        )
        # Residuals of a close fit lose the digits that the line explains.
        of_residuals = "STEYX" in formula or "TRUE" in formula
        if found != pytest.approx(
            float(right), rel=1e-14 / noise if of_residuals else 1e-13, abs=0
        ):
            wrong[formula] = found, float(right)
    assert wrong == {}


@pytest.mark.parametrize(
    ("name", "digits"),
    [("Norris", 11.5), ("Pontius", 11), ("Longley", 12), ("Wampler4", 7), ("Filip", 6.5)],
)
def test_linest_on_nist_problems(name, digits):
    """Round-off grows as the condition number squared times the residual, which Wampler4 and Filip
    make large. Each bound leaves room for the rounding of the powers of x, which NumPy makes here.
    """
    case = problem("linear", name)
    n, terms = len(case.y), len(case.values) - 1
    cells = {"A1": case.y.tolist()}
    for k in range(terms):
        cells[f"{'BCDEFGHIJK'[k]}1"] = (
            case.x[:, k] if case.x.ndim > 1 else case.x ** (k + 1)
        ).tolist()
    values, errors, *_ = evaluate_example(f"=LINEST(A1:A{n},B1:{max(cells)[0]}{n},,TRUE)", cells)
    assert fewest_digits(values[::-1], case.values) >= digits
    assert fewest_digits(errors[::-1], case.u) >= digits


ELEMENTARY = {
    "SQRT": mp.sqrt,
    "LN": mp.log,
    "LOG10": mp.log10,
    "LOG": mp.log10,
    "EXP": mp.exp,
    "SIN": mp.sin,
    "COS": mp.cos,
    "TAN": mp.tan,
    "COT": mp.cot,
    "ASIN": mp.asin,
    "ACOS": mp.acos,
    "ATAN": mp.atan,
    "ACOT": mp.acot,
    "SINH": mp.sinh,
    "TANH": mp.tanh,
    "CSCH": mp.csch,
    "ASINH": mp.asinh,
    "ATANH": mp.atanh,
    "RADIANS": mp.radians,
    "DEGREES": mp.degrees,
    "ERF": mp.erf,
    "GAMMALN": mp.loggamma,
}


@pytest.mark.parametrize("name", ELEMENTARY)
def test_elementary_functions(name):
    for x in (1e-30, 1e-9, 0.3, 0.9):
        right = float(ELEMENTARY[name](mp.mpf(x)))
        assert value(f"{name}(A1)", A1=[x]) == pytest.approx(right, rel=1e-14, abs=0)


def student_tails(t, dof):
    return mp.betainc(dof / 2, 0.5, 0, dof / (dof + mp.mpf(t) ** 2), regularized=True)


def chi_square_tail(x, dof):
    return mp.gammainc(dof / 2, mp.mpf(x) / 2, regularized=True)


@pytest.mark.parametrize("dof", [1, 2, 7, 1000])
@pytest.mark.parametrize("p", [1e-12, 0.05, 0.3173, 0.999])
def test_quantiles_give_their_probabilities_back(p, dof):
    t = value(f"T.INV.2T({p},{dof})")
    assert float(student_tails(t, dof) / p) == pytest.approx(1, abs=1e-13)
    assert value(f"T.INV({p / 2},{dof})") == -t
    assert value(f"F.INV.RT({p},1,{dof})") == pytest.approx(t * t, rel=1e-14)
    assert float(chi_square_tail(value(f"CHIINV({p},{dof})"), dof) / p) == pytest.approx(
        1, abs=1e-12
    )
    assert float(mp.ncdf(value(f"NORM.S.INV({p})")) / p) == pytest.approx(1, abs=1e-13)


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        ("BESSELK(2.4,1)", lambda: mp.besselk(1, 2.4)),
        ("BESSELI(10,0)", lambda: mp.besseli(0, 10)),
        ("ERF(6,7)", lambda: mp.erf(7) - mp.erf(6)),
        ("NORM.S.DIST(-20,TRUE)", lambda: mp.ncdf(-20)),
        ("T.DIST.2T(40,30)", lambda: student_tails(40, 30)),
        ("F.INV(0.001,1,5)", lambda: mp.findroot(lambda t: student_tails(t, 5) - 0.999, 1e-3) ** 2),
        ("CHISQ.TEST({90,10},{30,70})", lambda: chi_square_tail(mp.mpf(120) + mp.mpf(360) / 7, 1)),
        ("Z.TEST({9,10,11,10},0,2)", lambda: mp.ncdf(-10)),
        ("F.TEST({0,1E9,2E9},{0,1,2})", lambda: 2 / (1 + mp.mpf(10) ** 18)),
        ("POISSON.DIST(200,180,FALSE)", lambda: mp.mpf(180) ** 200 * mp.exp(-180) / mp.fac(200)),
    ],
)
def test_far_tails(formula, right):
    assert value(formula) == pytest.approx(float(right()), rel=1e-12, abs=0)


@pytest.mark.parametrize("scale", [1e-200, 1e160])
def test_linest_refuses_where_squares_leave_the_range_of_numbers(scale):
    plain, scaled = [1.0, 2.0, 4.0], [scale, 2 * scale, 3 * scale]
    assert value("LINEST(A1:A3,B1:B3)", A1=plain, B1=scaled).code == "#NUM!"
    assert value("STEYX(B1:B3,A1:A3)", A1=plain, B1=scaled).code == "#NUM!"


def test_round_goes_by_the_fifteen_digits_shown_also_next_to_ties():
    chance = random.Random(1)
    places = [chance.randrange(16) for _ in range(3000)]
    steps = (chance.randint(-(10**n), 10**n) + 0.5 for n in chance.choices(range(13), k=3000))
    offsets = chance.choices([0, 1e-9, -1e-6, 2e-4, -2e-4, 0.3], k=3000)
    numbers = [(a + b) / 10**n for a, b, n in zip(steps, offsets, places, strict=True)]
    found = evaluate_example("=ROUND(A1:A3000,B1:B3000)", {"A1": numbers, "B1": places})
    assert found == [
        [float(Decimal(f"{x:.15g}").quantize(Decimal(10) ** -n, ROUND_HALF_UP))]
        for x, n in zip(numbers, places, strict=True)
    ]
