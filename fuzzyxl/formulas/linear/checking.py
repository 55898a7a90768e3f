"""Holds the linear forms against what the calculator makes of the workbook, at several values of the variables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fuzzyxl.cells.places import Cell, alone, fault_at
from fuzzyxl.cells.stored import serial
from fuzzyxl.errors import Fault
from fuzzyxl.formulas.calculator import Calculator
from fuzzyxl.formulas.linear.expansion import Expansion, fixed_part, held
from fuzzyxl.formulas.linear.tracing import Tracer
from fuzzyxl.formulas.linear.values import Number
from fuzzyxl.matrix import Floats, Ints

# Where the points are drawn from. A form that was traced as linear holds outside the bounds as well.
_RANGES = ((0.0, 0.0), (0.0, 1.0), (-300.0, 300.0), (1e5, 1e7))
UNCONFIRMED = (
    "calculating the formula does not give what its linear form does, so it cannot be solved safely. "
    "Write it more simply, with SUM or SUMPRODUCT."
)


@dataclass(frozen=True)
class Form:
    """A linear form in the numbers that a solver takes, with every input at what its cell holds."""

    columns: Ints
    values: Floats
    constant: float

    @classmethod
    def of(cls, value: Number, expansion: Expansion) -> Self:
        terms = expansion.terms(value)
        return cls(terms.columns, expansion.now(terms), held(fixed_part(value)))


class Points:
    """Values for the variables, a line each."""

    def __init__(self, lines: Floats) -> None:
        self._lines = lines
        self._room = (1e-6 + 1e-11 * np.abs(lines).max(axis=1)).tolist()

    def agree(self, form: Form, values: Sequence[Any]) -> bool:
        """Whether the form gives these values, but for a spreadsheet's rounding."""
        numbers = [serial(value) or 0 for value in values]
        if not all(isinstance(value, int | float) for value in numbers):
            return False
        taken = self._lines.take(form.columns, axis=1)
        with np.errstate(all="ignore"):
            sums = (taken @ form.values).tolist()
            gaps = [abs(found + form.constant - number) for found, number in zip(sums, numbers, strict=True)]
            # No sum is larger than the sizes of its terms, which are wanted only where these cancel.
            return self._are_small(gaps, map(abs, sums), form) or self._are_small(
                gaps, (np.abs(taken) @ np.abs(form.values)).tolist(), form
            )

    def _are_small(self, gaps: Sequence[float], sizes: Iterable[float], form: Form) -> bool:
        return all(
            gap <= room + 1e-9 * (size + abs(form.constant)) < np.inf
            for gap, size, room in zip(gaps, sizes, self._room, strict=True)
        )


class Check:
    """Calculates `cells`, and `texts` that stand in no cell, at a few points."""

    def __init__(
        self,
        calculator: Calculator,
        tracer: Tracer,
        expansion: Expansion,
        variables: Sequence[Cell],
        cells: Sequence[Cell],
        texts: Sequence[str],
    ) -> None:
        self._calculator, self._tracer, self._expansion, self._variables = calculator, tracer, expansion, variables
        random, tested = np.random.default_rng(0), sorted(tracer.switches.tested)
        self._lines = np.array([random.uniform(*ends, len(variables)) for ends in _RANGES])
        self._lines[1, tested], self._lines[2:, tested] = 1, random.integers(0, 2, (2, len(tested)))
        self._points = Points(self._lines)
        self._cells, self._texts = self._probe(cells, texts)

    def _probe(
        self, cells: Sequence[Cell], texts: Sequence[str] = ()
    ) -> tuple[dict[Cell, tuple[Any, ...]], dict[str, list[list[Any]]]]:
        found, results = [], {text: list[list[Any]]() for text in texts}
        for line in self._lines.tolist():
            for cell, value in zip(self._variables, line, strict=True):
                self._calculator.set(*cell, value)
            found.append(self._calculator.raw(list(cells)))
            for text, own in results.items():
                own.append([value for row in self._calculator.result(text) for value in row])
        return dict(zip(cells, zip(*found, strict=True), strict=True)), results

    def confirms_cell(self, cell: Cell, value: Number) -> bool:
        return cell not in self._cells or self._points.agree(Form.of(value, self._expansion), self._cells[cell])

    def confirms_text(self, text: str, at: int, value: Number) -> bool:
        values = [own[at] if at < len(own) else "none" for own in self._texts[text]]
        return self._points.agree(Form.of(value, self._expansion), values)

    def first_fault(self, otherwise: Cell) -> Fault:
        """The cell where a disagreement starts."""
        forms = {cell: value for cell, value in self._tracer.forms() if isinstance(value, Number)}
        self._cells = self._probe(list(forms))[0]
        cell = next((cell for cell, value in forms.items() if not self.confirms_cell(cell, value)), otherwise)
        # Spreadsheets differ on whether SUMPRODUCT counts such a cell.
        if texts := self._tracer.numbers_as_text([alone(cell)]):
            return fault_at(texts[0], "found a number stored as text; retype it as a number.")
        return fault_at(cell, UNCONFIRMED)
