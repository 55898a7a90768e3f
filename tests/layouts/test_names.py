import pytest

import fuzzyxl
from tests.support import case, faults, near, save_workbook

PLAN = {"x1": 9.25, "x2": 0}
PARTS = [[3, "max", 1, 2, "<=", 16, 3], [1, 30, 2, 1, "<=", 17, 4], [None, 6]]
PART_NAMES = {
    "FLP_Costs": "A1:A2",
    "FLP_Direction": "B1",
    "FLP_Goal": "B2",
    "FLP_GoalTolerance": "B3",
    "FLP_Matrix": "C1:D2",
    "FLP_Senses": "E1:E2",
    "FLP_RHS": "F1:F2",
    "FLP_Tolerances": "G1:G2",
}


def in_parts(tmp_path, **changes):
    names = [(name, f"'It''s here'!{cells}") for name, cells in (PART_NAMES | changes).items() if cells]
    return save_workbook(tmp_path / "parts.xlsx", {"It's here": PARTS}, names)


def test_a_model_in_parts(tmp_path):
    assert fuzzyxl.solve(in_parts(tmp_path), "zimmermann").variables == near(PLAN)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"FLP_RHS": "F1:F3"}, "'It''s here'!F1:F3: FLP_RHS is 3 × 1"),
        ({"FLP_Senses": None}, "FLP_Senses is missing"),
        ({"FLP_Costs": "#REF!"}, "FLP_Costs is broken"),
    ],
)
def test_faulty_parts_are_named(tmp_path, change, message):
    assert message in faults(in_parts(tmp_path, **change))


def test_sheet_scope_wins_over_workbook_scope(tmp_path):
    sheets = {"One": case("kamyad-5-1"), "Two": case("soft-equality")}
    path = save_workbook(
        tmp_path / "a.xlsx", sheets, [("FLP_Model", "One!$A:$F"), ("FLP_Model", "Two!$A$1:$F$4", "Two")]
    )
    assert fuzzyxl.read(path).rows == fuzzyxl.read(path, sheet="two").rows == ("profit", "total", "cap")
    assert fuzzyxl.read(path, sheet="One").rows == ("profit", "labour", "material")


def test_the_workbook_can_state_its_method_and_options(tmp_path):
    sheets = {"Plan": case("kamyad-5-1"), "Set": [["werners"], ["efficient", False], ["solver", "scipy"]]}
    path = save_workbook(tmp_path / "a.xlsx", sheets, [("FLP_Method", "Set!A1"), ("FLP_Options", "Set!A2:B3")])
    result = fuzzyxl.solve(path)
    assert (result.method, result.options) == ("werners", {"efficient": False, "worst": "payoff", "solver": "scipy"})
    other = fuzzyxl.solve(path, "crisp", solver="highs")
    assert other.options == {"solver": "highs"}
    assert "efficient" in other.warnings[0]


def test_a_bad_method_in_the_workbook_names_its_cell(tmp_path):
    path = save_workbook(
        tmp_path / "a.xlsx", {"Plan": case("kamyad-5-1"), "Set": [["verners"]]}, [("FLP_Method", "Set!A1")]
    )
    assert faults(path).startswith('Set!A1: There is no method "verners". Did you mean "werners"?')


def test_a_row_just_below_the_named_range_gets_a_warning(tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", {"Plan": case("kamyad-5-1")}, [("FLP_Model", "Plan!A1:F3")])
    assert fuzzyxl.solve(path).warnings[0].startswith("Plan!D4: this row lies just outside")


def test_a_name_that_does_nothing_gets_a_warning(tmp_path):
    misspelt = in_parts(tmp_path, FLP_Tolerances=None, FLP_Tolerance="G1:G2", FLP_UpperBounds="C1:D1", FLP_Mine="A1")
    assert set(fuzzyxl.read(misspelt).source.warnings) == {
        "The name FLP_Tolerance is not used. Did you mean FLP_Tolerances?",
        "The name FLP_UpperBounds is not used. Did you mean FLP_Upper?",
    }
    beside = save_workbook(tmp_path / "block.xlsx", {"S": case("kamyad-5-1")}, [("FLP_Upper", "S!B9:C9")])
    assert "FLP_Upper is not used" in fuzzyxl.solve(beside).warnings[0]


def test_parts_follow_the_options_on_how_cells_are_read(tmp_path):
    rows = [[3, "max", 1, 2, "≲", "(1, 2, 4)"], [1, None, 2, 1, "<=", 17]]
    keys = ("FLP_Costs", "FLP_Direction", "FLP_Matrix", "FLP_Senses", "FLP_RHS")
    path = save_workbook(tmp_path / "a.xlsx", {"S": rows}, [(key, f"S!{PART_NAMES[key]}") for key in keys])
    assert fuzzyxl.read(path).rhs[1].corners == (1, 2, 2, 4)
    model = fuzzyxl.read(path, notation="spreads")
    assert model.rhs[1].corners == (-1, 1, 1, 5)
    assert "a centre and its spreads" in model.source.reading
