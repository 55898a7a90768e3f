"""Vague inputs carried through each function that bends, and along chains, against the same worked out in NumPy."""

from random import Random

import numpy as np
import pytest
from scipy.stats import norm

from tests.layouts.own_sheet.workbooks import SolverBook
from tests.support import near

DATES = np.array([0, 200, 800]) / 365


def nearest(x):
    return np.sign(x) * np.floor(np.abs(x) + 0.5)


def away(x):
    return np.sign(x) * np.ceil(np.abs(x))


def three(a, b):
    return np.array([a, b, np.full_like(a, 2.5)])


# A1 may be of either sign, A2 is above 0, and A3 holds 2.5.
FUNCTIONS = {
    "INT(A1)": lambda a, b: np.floor(a),
    "TRUNC(A1)": lambda a, b: np.trunc(a),
    "ROUND(A1,1)": lambda a, b: nearest(10 * a) / 10,
    "ROUND(30*A1,-1)": lambda a, b: nearest(3 * a) * 10,
    "ROUNDUP(A1,0)": lambda a, b: away(a),
    "ROUNDDOWN(A1*A2,1)": lambda a, b: np.trunc(10 * a * b) / 10,
    "MROUND(A2,0.5)": lambda a, b: nearest(2 * b) / 2,
    "CEILING(A1,2)": lambda a, b: 2 * np.ceil(a / 2),
    "_xlfn.CEILING.MATH(A1)": lambda a, b: np.ceil(a),
    "FLOOR(A1,0.5)": lambda a, b: np.floor(2 * a) / 2,
    "A2-INT(A2)": lambda a, b: b - np.floor(b),
    "LOG(A2)": lambda a, b: np.log10(b),
    "LOG(A2,0.5)": lambda a, b: -np.log2(b),
    "LOG10(A2)*A1": lambda a, b: np.log10(b) * a,
    "LN(A2)-A2": lambda a, b: np.log(b) - b,
    "EXP(-A1)": lambda a, b: np.exp(-a),
    "A1^3": lambda a, b: a**3,
    "A1^4": lambda a, b: a**4,
    "A2^-2": lambda a, b: b**-2,
    "(-A2)^-1": lambda a, b: -1 / b,
    "POWER(A2,0.3)": lambda a, b: b**0.3,
    "0.5^A1": lambda a, b: 0.5**a,
    "A2^A1": lambda a, b: b**a,
    "SUMSQ(A1:A3)": lambda a, b: (three(a, b) ** 2).sum(0),
    "PRODUCT(A1:A3)": lambda a, b: three(a, b).prod(0),
    "MEDIAN(A1:A3)": lambda a, b: np.median(three(a, b), 0),
    "MEDIAN(A1:A3,0)": lambda a, b: np.median([*three(a, b), 0 * a], 0),
    "SMALL(A1:A3,2)": lambda a, b: np.sort(three(a, b), 0)[1],
    "LARGE(A1:A3,3)": lambda a, b: three(a, b).min(0),
    "MAX(A1:A3)-MIN(A1:A3)": lambda a, b: np.ptp(three(a, b), 0),
    "VAR(A1:A3)": lambda a, b: three(a, b).var(0, ddof=1),
    "VARP(A1:A3)": lambda a, b: three(a, b).var(0),
    "STDEV(A1:A3)": lambda a, b: three(a, b).std(0, ddof=1),
    "_xlfn.STDEV.P(A1:A3)": lambda a, b: three(a, b).std(0),
    "NORMSINV(A2/10)": lambda a, b: norm.ppf(b / 10),
    "NORMINV(0.9,A1,A2)": lambda a, b: norm.ppf(0.9, a, b),
    "NPV(A2/10,A1,A3,7)": lambda a, b: sum(flow / (1 + b / 10) ** k for k, flow in enumerate((a, 2.5, 7), 1)),
    "PV(A2/10,3,A1)": lambda a, b: -a * sum((1 + b / 10) ** -k for k in (1, 2, 3)),
    "FV(0.1,2,A1,A2,1)": lambda a, b: -(a * (1.1 + 1.21) + b * 1.21),
    "PMT(A2/10,3,A1)": lambda a, b: -a / sum((1 + b / 10) ** -k for k in (1, 2, 3)),
    "XNPV(0.1,A1:A3,G1:G3)": lambda a, b: 1.1**-DATES @ three(a, b),
    "XNPV(A2/10,H1:H3,G1:G3)": lambda a, b: sum(f / (1 + b / 10) ** t for f, t in zip((-5, 3, 4), DATES, strict=True)),
}


def searched(model, function, corners):
    """The function over a grid of the inputs, and the model's own working of that grid."""
    grid = np.reshape(np.meshgrid(*(np.linspace(own[0], own[-1], 23) for own in corners)), (len(corners), -1))
    inputs = model.source.inputs
    used = [at for at, own in enumerate(corners) if np.isclose(own[1], inputs.numbers.likely).any()]
    moves = inputs.scales[:, None] * inputs.changes(grid[used])[inputs.of_entries]
    return function(*grid), model.matrix.value[:, None] + moves


def assert_holds(model, at, values, drawn, likely):
    low, _, _, high = model.coefficients[at].corners
    assert model.matrix.value[at] == near(likely)
    np.testing.assert_allclose(drawn[at], values, atol=1e-9)
    if any("may be wider" in warning for warning in model.source.warnings):
        assert low - 1e-9 <= values.min() <= values.max() <= high + 1e-9
    else:
        assert (low, high) == pytest.approx((values.min(), values.max()), abs=1e-9)


def lines(corners):
    return [{"Cells": f"Plan!A{r}", "Low": own[0], "High": own[2]} for r, own in enumerate(corners, 1)]


@pytest.mark.parametrize("formula", FUNCTIONS)
def test_a_function_of_vague_inputs_has_the_range_that_a_search_finds(model, formula):
    for seed in range(2):
        random = Random(seed)
        corners = [sorted(random.uniform(*span) for _ in range(3)) for span in ((-4, 5), (0.2, 6))]
        corners[0][0] -= 3
        cells = {"A1": [[corners[0][1]], [corners[1][1]], [2.5]], "C1": 0, "D1": f"=C1*({formula}+A1/8)"}
        cells["G1"] = [[45000, -5], [45200, 3], [45800, 4]]
        found = model(SolverBook({"Plan": cells}, "C1", "D1", []).with_list(*lines(corners)))
        function = lambda a, b: FUNCTIONS[formula](a, b) + a / 8  # noqa: E731
        values, drawn = searched(found, function, corners)
        assert_holds(found, 0, values, drawn, function(*np.array(corners)[:, [1]])[0])


@pytest.mark.parametrize("periods", [6, 40])
def test_a_stock_that_decays_at_a_vague_rate(model, periods):
    """Each period keeps A1 of the stock, and A2 of what is made. The cost is of all the stocks, and of making."""
    corners = [(0.8, 0.9, 0.95), (0.5, 0.7, 1.1)]
    rows = [
        [0, f"=$A$1*{f'D{r - 1}' if r > 1 else 0}+$A$2*C{r}", f"=D{r}+D{max(r - 1, 1)}*$A$2+C{r}"]
        for r in range(1, periods + 1)
    ]
    cells = {"A1": [[0.9], [0.7]], "C1": rows, "G1": f"=SUM(D1:D{periods})+A1*SUM(C1:C{periods})"}
    limits = [(f"{column}1:{column}{periods}", ">=", 1) for column in "DE"]
    found = model(SolverBook({"Plan": cells}, f"C1:C{periods}", "G1", limits, 2).with_list(*lines(corners)))

    def coefficients(keep, yields):
        made = np.eye(periods)[..., None] * np.ones_like(keep)
        stocks = [yields * made[0]]
        for own in made[1:]:
            stocks.append(keep * stocks[-1] + yields * own)
        pairs = [stocks[r] + stocks[max(r - 1, 0)] * yields + made[r] for r in range(periods)]
        return np.array([sum(stocks) + keep, *stocks, *pairs])

    values, drawn = searched(found, coefficients, corners)
    likely = coefficients(np.array([0.9]), np.array([0.7]))[..., 0]
    assert len(found.matrix.value) == np.count_nonzero(likely)
    for at, entry in enumerate(zip(found.matrix.row, found.matrix.column, strict=True)):
        assert_holds(found, at, values[entry], drawn, likely[entry])
