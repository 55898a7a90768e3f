import pytest

import fuzzyxl
from fuzzyxl.functions import FUZZYLP_SOLVE
from tests.support import faults, near, save_workbook

AIM = "max z = 3x + 2y"


def lines(text):
    return [line.strip() for line in text.split("|")]


def figures(source):
    """Each row as its likely coefficients, its sense, its limit and its tolerance."""
    model = fuzzyxl.read(source)
    assert model.source.warnings == ()
    limits = [limit if stated else None for limit, stated in zip(model.rhs.likely, model.has_rhs, strict=True)]
    return [(*model.matrix.dense_row(k), model.senses[k], limits[k], model.tolerance[k]) for k in range(len(limits))]


def test_the_manuals_example():
    source = lines(
        "max profit = 3x1 + (1, 2, 4) x2 | subject to | labour: x1 + 2*x2 <= 16 tol 3 | 2x1 + x2 ≤ 17 + 4t | "
        "profit >= 30 tol 20% | x1, x2 >= 0 | int x1"
    )
    assert figures(source) == [(3, 2, "max", 30, 6), (1, 2, "<=", 16, 3), (2, 1, "<=", 17, 4)]
    model = fuzzyxl.read(source)
    assert (model.rows[:2], model.variables, list(model.integer)) == (("profit", "labour"), ("x1", "x2"), [True, False])
    assert model.coefficients[1].corners == (1, 2, 2, 4) and model.source.rows[1] == ("", "A3")
    assert (
        model.source.reading
        == "Read as algebra, with each term in t as a tolerance and the line on profit as its goal."
    )


@pytest.mark.parametrize(
    "objective",
    [
        "max 3x + 2y",
        "MAXIMIZE: Z = 3X + 2Y;",
        "Maksimumkan Z = 3 x + 2 y",
        "profit: max 3*x + y*2",
        "max: 3x + 2y",
        "max z: 3x + 2y",
        "Objective function: Max. f(x, y) = 3·x + 2×y",
        "Zmax = 3x + 2y",
        "F = 3x + 2y → max",
        "Maximize | obj: 3 x | + 2 y",
        "max 3x + | 2y",
        "Maximise the profit | max 3x + 2y  # in euros",
        "Plan for 2025 | x = tables made | Let y be chairs | max $3x + $2y",
        r"\max \quad & 3x + 2y \\",
        "最大化 z = 3x + 2y",
    ],
)
def test_ways_to_write_an_objective(objective):
    assert figures(lines(f"{objective} | x + y <= 4")) == [(3, 2, "max", None, 0), (1, 1, "<=", 4, 0)]


@pytest.mark.parametrize(
    "row",
    [
        "s.t. x + 2y <= 8 tol 2",
        "sujeto a: | x + 2y =< 8, tolerancia = 2",
        "dengan kendala x+2y≤8+2t | 0 <= t <= 1",
        "x <= 8 - 2y + 2θ | θ ∈ [0, 1]",
        "8 >= x + 2y (tol 25%)",
        "2(x + y) - x + 1 <= 9 with tolerance 2",
        "(1/2)x + x/2 + 4/2 y ≲ 8 tol 2",
        "1) x + 2,0y <= 8 tol 2",
        "max hours: x + 2y <= 8 tol 2",
        "source: x + 2y <= 8 tol 2 | all variables >= 0",
        "x + 2y <= 8 tol 2 ... (1) | x >= 0 and y >= 0",
        "x | + 2y | <= 8 tol 2 | xj ≥ 0, j = 1, 2 | | Note that this is due in May",
        r"\text{s.t.} & x + 2y \leq 8 + 2\theta",
        "x + 2y <= 8 tol 2 | Solution: | x = 8",
    ],
)
def test_ways_to_write_a_row(row):
    assert figures(lines(f"{AIM} | {row}"))[1:] == [(1, 2, "<=", 8, 2)]


def test_a_line_may_hold_a_range_or_several_rows():
    assert figures(lines(f"{AIM} | 1 <= x + y <= 4 | x, y <= 3; x - y >= -1 - 2t"))[1:] == [
        (1, 1, ">=", 1, 0),
        (1, 1, "<=", 4, 0),
        (1, 0, "<=", 3, 0),
        (0, 1, "<=", 3, 0),
        (1, -1, ">=", -1, 2),
    ]


@pytest.mark.parametrize(
    ("line", "whole", "lower", "upper"),
    [
        ("int x, y", [1, 1], 0, None),
        ("General | x y", [1, 1], 0, None),
        ("x >= 0, y >= 0 and integer", [1, 1], 0, None),
        ("x, y are non-negative integers", [1, 1], 0, None),
        ("bin x", [1, 0], 0, 1),
        ("x ∈ {0, 1}", [1, 0], 0, 1),
        ("free x", [0, 0], None, None),
        ("y >= 0, x unrestricted in sign", [0, 0], None, None),
    ],
)
def test_declarations(line, whole, lower, upper):
    model = fuzzyxl.read(lines(f"{AIM} | x + y <= 4 | {line}"))
    ends = [None if abs(end) > 1e30 else end for end in (model.lower[0], model.upper[0])]
    assert (list(model.integer), *ends, model.lower[1], len(model.rows)) == (whole, lower, upper, 0, 2)


@pytest.mark.parametrize(
    ("term", "corners"),
    [
        ("<1, 2, 4>x", (1, 2, 2, 4)),
        ("(6, 1, 2)LRx", (5, 6, 6, 8)),
        ("L(3, 2) x", (3, 3, 3, 5)),
        ("(10 ± 20%)*x", (8, 10, 10, 12)),
        ("- (1 2 4) x", (-4, -2, -2, -1)),
        ("(-3 -2 -1)x", (-3, -2, -2, -1)),
        ("(1/2/4)x + [1, 3]x + x", (3, 4, 6, 8)),
        ("2((1, 2, 4)x)", (2, 4, 4, 8)),
    ],
)
def test_a_fuzzy_number_in_any_notation(term, corners):
    assert fuzzyxl.read([f"max {term}", "x <= 4"]).coefficients[0].corners == corners


def test_t_is_a_variable_if_an_objective_has_it():
    assert figures(lines("max x - t | x <= 4 + 2t | t <= 1"))[1] == (1, -2, "<=", 4, 0)


def test_several_objectives_have_their_own_goals():
    source = lines(
        "max total profit = 3x + 2y + 5 | min risk = x | x + y <= 4 | Total Profit >= 15 - 3t | risk <= 1 tol 2"
    )
    assert figures(source)[:2] == [(3, 2, "max", 15, 3), (1, 0, "min", 1, 2)]
    assert list(fuzzyxl.read(source).constant) == [5, 0, 0]


def test_goals_need_no_objective():
    assert fuzzyxl.solve(lines("x + y >= 10 tol 4 | x + y <= 8 tol 4")).satisfaction == near(0.75)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("x + y <= 4 - 2t", "wrong sign"),
        ("x + y >= 4 + 2t", "wrong sign"),
        ("x + y = 4 + 2t", "one side only"),
        ("x + y <= 4 + 2t tol 1", "two tolerances"),
        ("x + y <= 4 + 2(1 - α)", '"α" is no variable'),
        ("x <= (1, 2, 3)y", "swap its ends"),
        ("9 >= (1, 2, 3)y", "swap its ends"),
        ("x + (1, 2, 3) <= 9", "swap its ends"),
        ("(1, 2, 3)(x - y) <= 9", "multiplied out"),
        ("x*y <= 4", "not linear"),
        ("x² <= 4", "not linear"),
        ("x/y <= 4", "not linear"),
        ("x/0 <= 4", "other than 0"),
        ("x + y <= 40 hours", '"hours" was not understood'),
        ("x + y <= 4 tolerence 2", '"tolerence" was not understood'),
        ("x + y <= 4 tol -1", "cannot be negative"),
        ("x + y <=", 'ends after "<="'),
        ("x + y 4", '"4" was not understood'),
        ("x + (y <= 4", '")" belongs there'),
        ("integr x", '"integr" was not understood'),
        ("int w", '"w" is in no objective'),
        ("x + y <= 1,000", "could be 1000 or 1"),
        ("x + 2e+3y + e <= 9", "2 times the variable e"),
        ("x + (6, 1, 2)y <= 9", "notation=spreads"),
        ("z <= 20", "written with >="),
        ("z - x >= 2", "an objective's name"),
        ("1 <= x >= 4", "does not go on"),
        ("1e200*1e200x <= 4", "more than can be worked with"),
        ("__import__('os').getcwd() <= 3", "was not understood"),
        (f"{'(' * 21}x{')' * 21} <= 4", "at most 20 deep"),
        (f"{'x + ' * 600}y <= 4", "at most 2,000"),
    ],
)
def test_a_faulty_line_is_named(line, said):
    message = faults([AIM, "x + y <= 50", line, "x <= 9"])
    assert message.startswith("A3: ") and said in message


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("max 3x + 2y | x + y <= 4 | z >= 9 tol 2", "name the objective"),
        ("max profit = 3x + 2y | x + y <= 4 | profti >= 9 tol 2", 'Did you mean "profit"'),
        ("maximze 3x + 2y | x + y <= 4 tol 1 | x <= 2", '"maximze" was not understood'),
        ("x + y <= 4 | x <= 2", "no objective"),
        ("max 3x + 2y", "no constraint"),
        ("Problem 1 | max 3x | x <= 4 | | Problem 2 | max 5x | x <= 7", "several models: A2:A3, A6:A7"),
    ],
)
def test_what_a_whole_text_lacks(text, said):
    assert said in faults(lines(text))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("x >= -5", 'add "free x"'),
        ("xy <= 2x", "one variable"),
        ("x <= 15.000", "If it means 15000"),
        ("x <= 3 + w", "on no left side"),
        ("w <= 3", "Check its spelling"),
        ("x <= 3 + 2t | t <= 0.5", "this bound is not used"),
        ("x ≲ 3", "roughly"),
        ("| x whole number", "taken for a note"),
    ],
)
def test_a_second_reading_is_named(line, said):
    (warning,) = fuzzyxl.read(lines(f"{AIM} | x + y <= 50 | {line}")).source.warnings
    assert said in warning


def test_names_and_words_may_stand_in_the_cells_beside_the_lines(tmp_path):
    cells = [["Bakery"], ["max", "3x + 2y"], ["s.t."], ["oven", "x + y <= 4", "hours"], ["flour", "x + 3y", "<=", 6]]
    model = fuzzyxl.read(save_workbook(tmp_path / "a.xlsx", {"Plan": [*cells, ["int", "x"]]}))
    assert (model.rows[1:], list(model.rhs.likely[1:]), list(model.integer)) == (("oven", "flour"), [4, 6], [1, 0])
    assert "outside the column" in fuzzyxl.read([[AIM], ["x + y <= 4", 2]]).source.warnings[0]


def test_its_own_answer_below_it_is_no_part_of_it():
    cells = [[AIM], ["x + y <= 4"]]
    assert figures([*cells, [], *FUZZYLP_SOLVE(cells)]) == figures(cells)


@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
@pytest.mark.parametrize("line", ["{}", '"{}"', '"{}",,', "\t{}"])
def test_commas_in_a_text_file_part_no_cells(name, line, tmp_path):
    (path := tmp_path / name).write_text("\n".join(map(line.format, ["max 1,5x + (1,2,4)y", "x + y <= 2,5"])))
    assert figures(path) == [(1.5, 2, "max", None, 0), (1, 1, "<=", 2.5, 0)]


@pytest.mark.parametrize("lead", [" subject to:", ", s.t.", " such that"])
def test_subject_to_may_end_the_objectives_line(lead):
    assert figures([AIM + lead, "x + y <= 4"]) == figures([AIM, "x + y <= 4"])


def test_a_worked_answer_is_not_taken_for_constraints_without_a_word():
    model = [AIM, "x + y <= 4", ""]
    assert figures([*model, "Expected solution:", "x = 1", "y = 2"]) == figures(model)
    (warning,) = fuzzyxl.read([*model, "So we get", "x = 1", "y = 2"]).source.warnings
    assert warning.startswith("A5: these last lines are read as constraints")
    assert len(figures([AIM, "x + y <= 4", "x = 1"])) == 3


@pytest.mark.parametrize(
    ("turned", "usual"),
    [
        ("100 + 10t >= x + y", "x + y <= 100 + 10t"),
        ("100 - 10θ <= x + y", "x + y >= 100 - 10θ"),
        ("5 - t <= x + y <= 9 + 2t", "x + y >= 5 - t | x + y <= 9 + 2t"),
        ("30 - 3t <= z | x + y <= 9", "z >= 30 - 3t | x + y <= 9"),
    ],
)
def test_a_limit_with_its_tolerance_may_come_first(turned, usual):
    assert figures(lines(f"{AIM} | {turned}")) == figures(lines(f"{AIM} | {usual}"))


def test_a_t_that_only_loosens_rows_from_the_left_is_doubted():
    [warning] = fuzzyxl.read(lines(f"{AIM} | x + y - 10t <= 100 | x, y <= 80")).source.warnings
    assert "may grow without end" in warning
    for rest in ("x + y - 10t <= 100 | t <= 2", "t >= x + y | t + x <= 9"):
        model = fuzzyxl.read(lines(f"{AIM} | {rest}"))
        assert ("t" in model.variables, model.source.warnings) == (True, ())


def test_a_row_with_a_number_on_its_left_is_told_as_it_was_written():
    [row] = fuzzyxl.solve(lines("max x | x + 40 <= 140 tol 10%"), "verdegay").rows
    assert (row.value, row.limit, row.tolerance) == near((147, 140, 14))
    assert fuzzyxl.solve(lines("max x | x + 40 <= 140"), "verdegay", tolerance="10%").objective == near(107)
    assert "from 140 to 160" in fuzzyxl.solve(lines("max x | x + y + 40 <= 140 | x, y >= 60")).message
    [warning] = fuzzyxl.solve(lines("max x | x + 40 <= [130, 140]"), "verdegay").warnings
    assert "loosest end, 140" in warning and "write 130" in warning
    [warning] = fuzzyxl.solve(lines("max x | x <= [2500100.5, 2500130.25]"), "verdegay").warnings
    assert "write 2,500,100.5 with a Tolerance of 29.75" in warning


def test_the_arctan_fit_is_in_the_value_that_is_shown():
    moved, plain = (
        fuzzyxl.solve(lines(f"max z = x | z >= 115 tol 20 | {row} tol 10"), "max-product").rows[0]
        for row in ("x + 40 <= 140", "x <= 100")
    )
    assert moved.value == near(plain.value + 40)
    assert moved.arctan[0] + moved.arctan[1] * moved.value == near(plain.arctan[0] + plain.arctan[1] * plain.value)
