"""Random workbooks of formulas, against the same formulas worked out plainly in Python and by LibreOffice."""

import itertools
import math
import shutil
from random import Random

import numpy as np
import openpyxl
import pytest

import fuzzyxl
from fuzzyxl.cli import main
from tests.layouts.own_sheet.workbooks import SolverBook
from tests.support import convert_with_libreoffice, near

INPUTS, STEPS, VARIABLES, ROWS = 3, 6, 3, 3
STEP_FORMS = [
    ("{a}+{b}", lambda a, b, k: a + b),
    ("{a}-{b}", lambda a, b, k: a - b),
    ("{a}*{b}", lambda a, b, k: a * b),
    ("{a}-{k}%*{a}", lambda a, b, k: a - k / 100 * a),
    ("{a}*({k}-{b})", lambda a, b, k: a * (k - b)),
    ("{a}/({k}+{b}^2)", lambda a, b, k: a / (k + b**2)),
    ("{a}/({k}+ABS({a}))", lambda a, b, k: a / (k + abs(a))),
    ("MAX({a},{b},{k})", lambda a, b, k: np.maximum(np.maximum(a, b), k)),
    ("MIN({a},{k})-{b}", lambda a, b, k: np.minimum(a, k) - b),
    ("AVERAGE({a},{b},{k})", lambda a, b, k: (a + b + k) / 3),
    ("SQRT({k}+{a}^2)", lambda a, b, k: np.sqrt(k + a**2)),
    ("IF({k}>4,{a},-{b})", lambda a, b, k: a if k > 4 else -b),
]


class RandomBook:
    """Column A has the inputs and then steps on them. Each row is a sum of variables times those, and a fixed part."""

    def __init__(self, seed):
        random = Random(seed)
        # With wide ranges most workbooks have a formula that turns, and with narrow ones few do.
        starts = [random.randrange(-3, 9) for _ in range(INPUTS)]
        narrow = [[start + 0.3, start + 0.5, start + 0.6] for start in starts]
        self.corners = narrow if seed % 2 else [sorted(random.sample(range(-3, 12), 3)) for _ in range(INPUTS)]
        self.steps, cells = [], [[own[1]] for own in self.corners]
        for at in range(INPUTS, INPUTS + STEPS):
            (text, function), a, b, k = (
                random.choice(STEP_FORMS),
                random.randrange(at),
                random.randrange(at),
                random.randint(1, 9),
            )
            self.steps.append((function, a, b, k))
            cells.append(["=" + text.format(a=f"A{a + 1}", b=f"A{b + 1}", k=k)])
        pick = lambda: random.randrange(INPUTS + STEPS)  # noqa: E731
        self.rows = [([(pick(), random.randrange(VARIABLES)) for _ in range(4)], pick(), pick()) for _ in range(ROWS)]
        rows = [
            [f"={'+'.join(f'A{a + 1}*C{v + 1}' for a, v in terms[:2])}+A{fixed + 1}",
             f"=E{r}-({'+'.join(f'C{v + 1}*A{a + 1}' for a, v in terms[2:])})", f"=A{limit + 1}+500"]
            for r, (terms, fixed, limit) in enumerate(self.rows, 1)
        ]  # fmt: skip
        limits = [(f"F2:F{ROWS}", "<=", f"G2:G{ROWS}"), (f"C1:C{VARIABLES}", "<=", 10)]
        book = SolverBook({"S": {"A1": cells, "E1": rows}}, f"C1:C{VARIABLES}", "F1", limits)
        self.book = book.with_list(
            *({"Cells": f"A{k}", "Low": a, "High": c} for k, (a, _, c) in enumerate(self.corners, 1))
        )

    def numbers(self, inputs):
        """At each of these points: each row's coefficients, and then its limit or the objective's fixed part."""
        values = list(np.array(inputs, float).T)
        for function, a, b, k in self.steps:
            values.append(function(values[a], values[b], k))
        table = np.zeros((ROWS, VARIABLES + 1, len(inputs)))
        for row, (terms, fixed, limit) in enumerate(self.rows):
            for sign, (a, variable) in zip((1, 1, -1, -1), terms, strict=True):
                table[row, variable] += sign * values[a]
            table[row, -1] = values[limit] + 500 - values[fixed] if row else values[fixed]
        return table


def is_warned(model):
    return any("wider" in warning for warning in model.source.warnings)


def traced(model):
    table = np.zeros((4, len(model.rows), VARIABLES + 1))
    table[:, model.matrix.row, model.matrix.column] = model.coefficients.corners
    table[:, :, -1] = model.rhs.corners
    table[:, 0, -1] = model.constant[0] if model.constant_corners is None else model.constant_corners[:, 0]
    return table[:, :ROWS]


@pytest.mark.parametrize("seed", range(40))
def test_each_range_contains_a_search_of_the_inputs_and_equals_it_unless_warned(model, seed):
    made = RandomBook(seed)
    try:
        found = model(made.book)
    except fuzzyxl.ModelError as error:
        assert "objective does not depend" in str(error)
        return
    low, likely, _, high = traced(found)
    searched = made.numbers(list(itertools.product(*(np.linspace(a, c, 9) for a, _, c in made.corners))))
    room = 1e-9 * (1 + np.abs(searched).max(axis=2))
    assert np.all(low <= searched.min(axis=2) + room) and np.all(high >= searched.max(axis=2) - room)
    assert likely == near(made.numbers([[b for _, b, _ in made.corners]])[:, :, 0], 1e-9)
    if is_warned(found):
        steps = [
            np.diff(searched.reshape(-1, 9, 9, 9), axis=axis).reshape(searched[:, :, 0].size, -1) for axis in (1, 2, 3)
        ]
        assert any(((own > 1e-12).any(axis=1) & (own < -1e-12).any(axis=1)).any() for own in steps)
    else:
        assert (low, high) == (near(searched.min(axis=2), 1e-8), near(searched.max(axis=2), 1e-8))


def test_the_random_workbooks_are_of_both_kinds(model):
    assert {is_warned(model(RandomBook(seed).book)) for seed in range(1, 6)} == {True, False}


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_finds_in_the_written_plan_the_values_that_were_reported(tmp_path, capsys):
    results = {}
    for seed in range(1, 9):
        source, output = RandomBook(seed).book.save(tmp_path / "source.xlsx"), tmp_path / f"{seed}.xlsx"
        if main(["solve", str(source), "-o", str(output), "--option", "tolerance=5%"]) == 0:
            results[output] = fuzzyxl.solve(source, tolerance="5%")
    convert_with_libreoffice(results, "xlsx", tmp_path / "out")
    assert len(results) >= 5
    for path, result in results.items():
        sheet = openpyxl.load_workbook(tmp_path / "out" / path.name, data_only=True)["S"]
        assert [sheet[f"C{k + 1}"].value for k in range(VARIABLES)] == near(list(result.variables.values()))
        for row in (*result.objectives, *result.rows):
            assert sheet[row.cell].value == near(row.value)
        assert [sheet[f"G{k}"].value for k in (2, 3)] == near([row.limit for row in result.rows[:2]])


PIECES = [
    "B2", "C2", "B2:C2", "H1", "H1:H2", "A1", "Z9", "B:B", "1", "0", "2.5", "1E308", '"a"', '""', "TRUE", "#N/A",
    "{1,2}", "Nothing",
]  # fmt: skip
CALLS = """SUM SUMPRODUCT IF IFERROR MAX MIN INDEX MATCH VLOOKUP OFFSET INDIRECT SUBTOTAL SUMIF SUMIFS COUNTIF COUNTIFS
AVERAGE ABS ROUND SQRT LN EXP POWER MMULT TRANSPOSE CHOOSE AND NOT N PRODUCT NPV LOOKUP ROW MEDIAN""".split()  # noqa: SIM905


def formula(random, depth):
    if not depth or random.random() < 0.25:
        return random.choice(PIECES)
    if random.random() < 0.55:
        return f"{random.choice(CALLS)}({','.join(formula(random, depth - 1) for _ in range(random.randint(0, 4)))})"
    operator = random.choice(["+", "-", "*", "/", "^", "&", "=", "<", ":", "%", ",", ")", "("])
    return f"({formula(random, depth - 1)}{operator}{formula(random, depth - 1)})"


@pytest.mark.parametrize("seed", range(4))
def test_any_formula_gives_a_model_or_a_fault_with_its_cell(model, seed):
    random = Random(seed)
    for _ in range(40):
        text = formula(random, 3)
        cells = {"A1": "label", "H1": [[3], [4]], "D3": "=B2+C2+D4", "D4": f"={text}"}
        book = SolverBook({"S": cells}, "B2:C2", "D3", [("B2", "bin", '"binary"')]).with_list({"Cells": "H1", "Up": 1})
        try:
            found = model(book)
        except fuzzyxl.ModelError as error:
            assert all(fault.cell for fault in error.faults), text
        else:
            assert np.isfinite(found.coefficients.corners).all() and math.isfinite(found.constant[0]), text
