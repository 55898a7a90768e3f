"""An answer in one plain sentence: what is achieved, and which limits give for it."""

from itertools import product
from typing import TYPE_CHECKING

from fuzzyxl.words.figures import joined, spelled

if TYPE_CHECKING:
    from fuzzyxl.result import Result, Row

_MOST_NAMED = 3
_NOTHING = 1e-6
_ALL_MET = "meets every limit"


def summary(result: "Result") -> str:
    if not result.variables:
        return _without_plan(result)
    if not (remark := result.remark):
        return _with_plan(result)
    # A demand that a table lets go short is no limit of its model, but a reader would take it for one.
    plan = _with_plan(result).removesuffix(".").removesuffix(f", and {_ALL_MET}")
    is_ranked = "likely figures" in plan and any(row.limit != row.likely_limit for row in result.rows)
    return f"{plan}; {'against the ranked limits, ' * is_ranked}{remark[0].lower()}{remark[1:]}"


def _with_plan(result: "Result") -> str:
    plan = "This plan" if result.status == "optimal" else "The best plan found in the time allowed"
    achieved = joined([_achieved(row) for row in result.objectives], _MOST_NAMED, "others to their listed values")
    rows = result.rows if _is_fuzzy_plan(result) else map(_as_written, result.rows)
    giving = sorted(filter(overrun, rows), key=lambda row: -abs(overrun(row)) / abs(row.limit or 1))
    if not giving:
        return f"{plan} brings {achieved}, and {_all_met(result)}." if achieved else f"{plan} {_all_met(result)}."
    cost = joined([_given(row) for row in giving[:_MOST_NAMED]])
    if all(_left_to_luck(row) and not row.used for row in giving):
        more = f" ({len(giving):,} rows in all)" * (len(giving) > _MOST_NAMED)
        held = f"{_ALL_MET} as {result.method} reads it, though at the likely figures it is {cost}{more}"
        return f"{plan} brings {achieved}, and {held}." if achieved else f"{plan} {held}."
    cost = f"going {cost}" if len(giving) <= _MOST_NAMED else f"passing {len(giving):,} limits, chiefly by going {cost}"
    if any(_left_to_luck(row) and not row.used for row in giving):
        cost += ", at the likely figures"
    return f"{plan} brings {achieved}, at the price of {cost}." if achieved else f"{plan} works by {cost}."


def overrun(row: "Row") -> float:
    """How far a goal or limit is passed: above 0 if over it, below 0 if under it, and 0 if it is met."""
    if row.limit is None:
        return 0.0
    excess = row.value - row.limit
    side = {"<=": 1, "min": 1, ">=": -1, "max": -1}.get(row.sense) or (1 if excess > 0 else -1)
    if row.used:
        return side * row.used
    return excess if side * excess > _NOTHING * max(abs(row.value), abs(row.limit), 1.0) else 0.0


def _left_to_luck(row: "Row") -> bool:
    return bool(row.fuzzy) or _doubtful_limit(row)


def _doubtful_limit(row: "Row") -> bool:
    """Whether its limit is fuzzy, and the method did not take that for room to give."""
    return bool(row.rhs and row.rhs[0] < row.rhs[-1]) and (row.tolerance is None or row.imposed_limit is not None)


def _as_written(row: "Row") -> "Row":
    """A method may have worked with a rank of the limit, which is no figure to set a likely value against."""
    if _doubtful_limit(row) and not row.used:
        return row._replace(limit=row.likely_limit)
    return row


def _achieved(row: "Row") -> str:
    asides = []
    # A goal on a vague objective is one on its rank, which the likely value cannot be set against.
    value, limit = held_sides(row)
    judged = row._replace(value=value, limit=limit)
    if (miss := overrun(judged)) and gives_as_stated(judged):
        lead = "" if row.imposed_value is None else "its expected value is "
        stated = row.rhs and _is_within(row.limit or 0.0, row.rhs)
        aim = f"the {spelled(row.limit)} aimed at" if stated else f"the ideal of {spelled(row.limit)}"
        asides.append(f"{lead}{_about(abs(miss))} {'above' if miss > 0 else 'short of'} {aim}")
    if row.fuzzy and row.fuzzy[0] < row.fuzzy[-1]:
        asides.append(f"it stays between {spelled(row.fuzzy[0])} and {spelled(row.fuzzy[-1])}")
    return f"{row.name} to {spelled(row.value)}" + (f" ({'; '.join(asides)})" if asides else "")


def _is_within(figure: float, corners: tuple[float, ...]) -> bool:
    room = _NOTHING * abs(figure)
    return corners[0] - room <= figure <= corners[-1] + room


def _given(row: "Row") -> str:
    amount, noun = overrun(row), {"<=": "limit", ">=": "minimum"}.get(row.sense, "target")
    aside = f"{noun} {spelled(row.limit)}" if gives_as_stated(row) else "with its vague figures allowed for"
    return f"{_about(abs(amount))} {'over' if amount > 0 else 'short'} on {row.name} ({aside})"


def held_sides(row: "Row") -> tuple[float, float | None]:
    """The value and the limit that the method held against each other."""
    return (row.value, row.limit) if row.imposed_value is None else (row.imposed_value, row.imposed_limit)


def gives_as_stated(row: "Row") -> bool:
    """Whether what the row gives is the plain difference of its value and its limit."""
    amount = overrun(row)
    return abs(row.value - (row.limit or 0.0) - amount) <= 1e-4 * abs(amount)


def _all_met(result: "Result") -> str:
    crisp = not _is_fuzzy_plan(result)
    exposed = [row.name for row in result.rows if crisp and _left_to_luck(row) and _could_break(row)]
    if not exposed:
        return _ALL_MET
    return f"{_ALL_MET} at the likely figures, though bad luck could break {joined(exposed, _MOST_NAMED)}"


def _is_fuzzy_plan(result: "Result") -> bool:
    """Such a plan meets its rows corner by corner, so a row's corners say nothing about luck."""
    return isinstance(next(iter(result.variables.values())), list)


def _could_break(row: "Row") -> bool:
    limits = row.rhs[::3] if row.rhs and _doubtful_limit(row) else [row.limit]
    ends = product(row.fuzzy[::3] if row.fuzzy else [row.value], limits)
    return any(overrun(row._replace(value=value, limit=limit, used=None)) for value, limit in ends)


def _without_plan(result: "Result") -> str:
    if result.status == "infeasible":
        names = result.details.get("conflict") or ["the limits", ""]
        if len(names) == 1:
            return f"There is no plan, because {names[0]} cannot be met."
        return f"There is no plan, because {joined([*filter(None, names)], 5)} cannot be met together."
    if result.status == "unbounded":
        runaway = joined(result.details.get("runaway") or ["the objective"], 5)
        return f"There is no best plan, because nothing stops {runaway}: a limit is missing."
    return "No plan was found in the time allowed." if result.status == "limit" else "The model could not be solved."


def _about(amount: float) -> str:
    return spelled(amount, 4)
