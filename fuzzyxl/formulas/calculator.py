"""Calculates a workbook's formulas with formualizer, which is given only the cells that they depend on.

The library makes an error value of whatever it does not know, and IFERROR would turn that into a wrong number.
So each formula is vetted first, and one that depends on a formula that failed fails too.
"""

import math
import time
from bisect import bisect_left, bisect_right
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import formualizer
import numpy as np

from fuzzyxl.cells.grid import Area, ErrorValue, Unreadable
from fuzzyxl.cells.places import Cell, fault_at, where
from fuzzyxl.cells.stored import RESAVE, Formula, Stored, saved_number, serial
from fuzzyxl.errors import ModelError
from fuzzyxl.formulas.references import Incalculable, Plain, Rewriter

_MOST_SECONDS = 30
# The library keeps room for every cell from A1 to the furthest that it is given.
_MOST_SPANNED = 10_000_000
MOST_FORMULAS, MOST_READ = 200_000, 20_000_000
"""Of the formulas that a model depends on, and of the cells in their ranges."""
# These differ each time, or can be of any size. The last leaves out hidden rows, which the library is not told of.
_REFUSED = {"RAND", "RANDBETWEEN", "RANDARRAY", "SEQUENCE", "MAKEARRAY", "EXPAND", "MUNIT", "AGGREGATE"}
_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Value": "#VALUE!", "Ref": "#REF!", "Num": "#NUM!", "Null": "#NULL!"}


class TooLarge(ModelError):
    """A model is past a limit, so that nothing more is to be tried."""


class _Unready(Exception):
    """The value of a part is wanted before its cells have been given."""

    def __init__(self, part: Plain) -> None:
        self.part = part


def _plain_value(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    kind = value.get("kind")
    return ErrorValue(_ERRORS[kind]) if kind in _ERRORS else Unreadable("it is beyond the built-in calculator")


def _matrix_product(*factors: Any) -> Any:
    """MMULT, which the library lacks. It turns an exception into #VALUE!."""
    left, right = (factor if isinstance(factor, list) else [[factor]] for factor in factors)
    if not all(type(value) in (int, float) for row in left + right for value in row):
        raise ValueError("MMULT takes only numbers")
    return (np.array(left, float) @ np.array(right, float)).tolist()


class Calculator:
    """Saved values are trusted, unless `everything` is to be calculated, as it must be to follow a changed cell."""

    def __init__(self, stored: Stored, everything: bool = False) -> None:
        self._load, self._everything = cache(stored.load), everything
        self._library = formualizer.Workbook()
        self._library.set_changelog_enabled(False)
        self._run: list[float] = []
        self._run_start, self._runs_down = ("", 0, 0), False
        self._engine.register_function("MMULT", _matrix_product, min_args=2, max_args=2, allow_override_builtin=True)
        self._engine.add_sheet("Trial")
        self._aliases = {name: f"Sheet_{at}" for at, name in enumerate(stored.sheet_names)}
        for alias in self._aliases.values():
            self._engine.add_sheet(alias)
        self._rewriter = Rewriter(replace(stored, load=self._load), self._aliases.__getitem__, everything, self._steer)
        self.sheets = {alias: name for name, alias in self._aliases.items()}
        """The sheets, by the names that they have in a Plain's text."""
        self.taken: list[tuple[Cell, Plain]] = []
        """If `everything` is calculated: the formulas so far, each after all those that it depends on."""
        self._problems: dict[Cell, str] = {}
        self._causes: dict[Cell, Cell] = {}
        self._given: set[Cell] = set()
        self._steers: dict[str, Any] = {}
        self._sound_areas: set[tuple[str, Area]] = set()
        self._knows, self._rows_in_use = cache(self._try_function), cache(self._find_rows)
        self._spans: dict[str, tuple[int, int]] = {}
        self._deadline, self._read, self._formulas = math.inf, 0, 0

    @property
    def _engine(self) -> formualizer.Workbook:
        """The library, with all that has been set. Numbers wait, as it takes a line of them at once much faster."""
        self._flush()
        return self._library

    def _flush(self) -> None:
        if self._run:
            table = [[number] for number in self._run] if self._runs_down else [list(self._run)]
            self._library.set_values_batch(*self._run_start, table)
            self._run.clear()

    def set(self, sheet: str, row: int, column: int, value: Any) -> None:
        """Put a value in a cell, in place of whatever it held."""
        self._given.add((sheet, row, column))
        at = (self._aliases[sheet], row + 1, column + 1)
        if self._everything:
            # The library's own dates do not always act as numbers.
            value = serial(value)
        if self._everything and isinstance(value, float):
            (alias, down, across), count = at, len(self._run)
            if count == 1:
                self._runs_down = down != self._run_start[1]
            if self._run_start != ((alias, down - count, across) if self._runs_down else (alias, down, across - count)):
                self._flush()
                self._run_start = at
            self._run.append(float(value))
        elif isinstance(value, ErrorValue):
            self._engine.set_formula(*at, f"={value if value in _ERRORS.values() else '#VALUE!'}")
        else:
            self._engine.set_value(*at, float(value) if isinstance(value, float) else value)

    def values(self, sheet: str, places: Sequence[tuple[int, int]]) -> list[Any]:
        """What these cells now hold. A formula that cannot be calculated gives an Unreadable that says why."""
        cells = [(sheet, *place) for place in places]
        self.prepare(cells)
        sound = [cell for cell in cells if cell not in self._problems]
        results = dict(zip(sound, self._evaluate(sound), strict=True))
        return [self._result(cell, results.get(cell)) for cell in cells]

    def prepare(self, cells: Iterable[Cell]) -> None:
        """Take in these cells and all that they depend on, calculating nothing yet."""
        if not self._everything:
            self._deadline = time.monotonic() + _MOST_SECONDS
        for cell in cells:
            self._prepare(cell)

    def obstacle(self, cell: Cell) -> tuple[Cell, str] | None:
        """If a prepared cell cannot be calculated: the cell where the trouble starts, and why."""
        cause = self._causes.get(cell, cell)
        return (cause, self._problems[cause]) if cell in self._problems else None

    def raw(self, cells: list[Cell]) -> list[Any]:
        """The values of prepared cells, whatever their number formats. None stands for a blank."""
        return list(map(_plain_value, self._evaluate(cells)))

    def expression(self, text: str, sheet: str) -> Plain:
        """A formula that stands in no cell, as a name's does."""
        steps = self._rewritten(Formula(text, (0, 0), array=True), (sheet, -1, -1))
        try:
            while True:
                self._prepare(next(steps))
        except StopIteration as ending:
            plain: Plain = ending.value
            return plain

    def result(self, text: str) -> list[list[Any]]:
        """The rows of values that a Plain's text, or a part of it, gives. Its cells must have been prepared."""
        first = self._trial(f"={text}")
        if self._engine.get_value("Trial", 1, 2) is None and self._engine.get_value("Trial", 2, 1) is None:
            return [[_plain_value(first)]]
        size = self._trial(f"=ROWS({text})"), self._trial(f"=COLUMNS({text})")
        if not all(isinstance(side, float | int) for side in size):
            return [[_plain_value({})]]
        self._trial(f"={text}")
        rows, columns = (range(1, int(side) + 1) for side in size)
        return [[_plain_value(self._engine.get_value("Trial", row, column)) for column in columns] for row in rows]

    def vet(self, plain: Plain) -> None:
        """Raise Incalculable if it uses a function that the library cannot be trusted with."""
        for function in sorted(plain.functions):
            if function.rpartition(".")[2] in _REFUSED or not self._knows(function):
                raise Incalculable(f"it uses the function {function.removeprefix('_XLFN.')}")

    def _evaluate(self, cells: list[Cell]) -> list[Any]:
        try:
            return list(self._engine.evaluate_cells([(self._aliases[s], r + 1, c + 1) for s, r, c in cells]))
        except Exception:  # The library's errors have no common base but this.
            half = len(cells) // 2
            return [*self._evaluate(cells[:half]), *self._evaluate(cells[half:])] if half else [{}] * len(cells)

    def _result(self, cell: Cell, value: Any) -> Any:
        problem = self._problems.get(cell)
        if isinstance(value, dict):
            if value.get("kind") in _ERRORS:
                return ErrorValue(_ERRORS[value["kind"]])
            problem = "it is beyond the built-in calculator"
        if problem:
            return Unreadable(f"found a formula with no saved value that cannot be calculated, as {problem}; {RESAVE}")
        formula = self._load(cell[0]).formulas.get(cell[1:])
        return saved_number(value, formula.shown if formula else float) if type(value) in (int, float) else value

    def _prepare(self, target: Cell) -> None:
        """Give the library a cell and all that it depends on. A chain of formulas may be too long to recurse down."""
        if target in self._given:
            return
        path = {target: self._give(target)}
        while path:
            cell = next(reversed(path))
            try:
                needed = next(path[cell], None)
                if needed in path:
                    raise Incalculable("it depends on itself")
            except TooLarge:
                raise
            except (Incalculable, ModelError) as error:
                reason = str(error) if isinstance(error, Incalculable) else "it needs a sheet that cannot be read"
                self._problems[cell], needed = reason, None
            if needed is None:
                self._given.add(cell)
                del path[cell]
            else:
                path[needed] = self._give(needed)

    def _formula(self, cell: Cell) -> Formula | None:
        sheet = self._load(cell[0])
        return sheet.formulas.get(cell[1:]) if self._everything or cell[1:] in sheet.unsaved else None

    def _give(self, cell: Cell) -> Iterator[Cell]:
        """Give the library a cell, first yielding each cell that must be given before it."""
        if time.monotonic() > self._deadline:
            raise Incalculable("the workbook's formulas take too long")
        formula = self._formula(cell)
        self.make_room(*cell)
        if formula is None:
            value = self._load(cell[0]).get(*cell[1:])
            if isinstance(value, Unreadable):
                raise Incalculable("its text cannot be read from this type of file")
            self.set(*cell, value)
            return
        self._formulas += self._everything
        if self._formulas > MOST_FORMULAS:
            problem = f"the model depends on more than {MOST_FORMULAS:,} formulas. Paste those on data as values."
            raise TooLarge(fault_at(cell, problem))
        plain = yield from self._rewritten(formula, cell)
        self.vet(plain)
        yield from self._needed(plain, cell)
        self._set_formula(cell, formula, plain)
        if self._everything:
            self.taken.append((cell, plain))

    def _rewritten(self, formula: Formula, cell: Cell) -> Generator[Cell, None, Plain]:
        while True:
            try:
                return self._rewriter.plain(formula, *cell)
            except _Unready as unready:
                part = unready.part
            yield from self._needed(part, cell)

    def _steer(self, part: Plain) -> Any:
        if not self._sound_areas.issuperset(part.areas):
            raise _Unready(part)
        if part.text not in self._steers:
            self.vet(part)
            [[value, *across], *down] = self.result(part.text)
            if across or down or isinstance(value, Unreadable):
                raise Incalculable("where it points cannot be worked out")
            self._steers[part.text] = value
        return self._steers[part.text]

    def _needed(self, plain: Plain, cell: Cell) -> Iterator[Cell]:
        for key in plain.areas:
            if key in self._sound_areas:
                continue
            others = list(self.cells_in(*key))
            if self._everything:
                self._count(len(others), cell)
            for other in others:
                if other not in self._given:
                    yield other
                if other in self._problems:
                    cause, self._causes[cell] = self._problems[other], self._causes.get(other, other)
                    lead = "" if cause.startswith("it needs") else f"it needs {where(other)}, and there "
                    raise Incalculable(lead + cause)
            self._sound_areas.add(key)

    def _count(self, cells: int, at: Cell) -> None:
        self._read += cells
        if self._read > MOST_READ:
            problem = (
                f"the model's formulas read more than {MOST_READ:,} cells in all. If these are running totals, "
                "let each add its own line to the total before."
            )
            raise TooLarge(fault_at(at, problem))

    def make_room(self, sheet: str, row: int, column: int) -> None:
        height, width = self._spans.get(sheet, (0, 0))
        height, width = max(height, row + 1), max(width, column + 1)
        if height * width > _MOST_SPANNED:
            raise Incalculable("the cell lies too far out on its sheet")
        self._spans[sheet] = height, width

    def _set_formula(self, cell: Cell, formula: Formula, plain: Plain) -> None:
        (sheet, row, column), text = cell, plain.text
        at = (self._aliases[sheet], row + 1, column + 1)
        if formula.array:
            text = f"INDEX({text},{row - formula.origin[0] + 1},{column - formula.origin[1] + 1})"
        elif plain.may_spill:
            # A spreadsheet would pick one of several results by the cell's own row; the library would spill them.
            size = self._trial(f"=ROWS({text})*COLUMNS({text})")
            if isinstance(size, float | int) and size > 1:
                raise Incalculable("it gives several values in one cell")
        try:
            formualizer.parse(f"={text}")
            self._library.set_formula(*at, f"={text}")
        except Exception as error:
            raise Incalculable("it cannot be parsed") from error

    def _find_rows(self, sheet: str) -> list[int]:
        own = self._load(sheet)
        return sorted({*own.rows, *(row for row, _ in own.formulas)})

    def _rows_in(self, sheet: str, area: Area) -> Sequence[int]:
        if area.top == area.bottom:
            return (area.top,)
        rows = self._rows_in_use(sheet)
        return rows[bisect_left(rows, area.top) : bisect_right(rows, area.bottom)]

    def cells_in(self, sheet: str, area: Area) -> Iterator[Cell]:
        own = self._load(sheet)
        for row in self._rows_in(sheet, area):
            cells = own.rows.get(row, {})
            # A formula that gave empty text is in no row, and matters only if it is to be calculated again.
            narrow = self._everything or area.width <= len(cells)
            for column in range(area.left, area.right + 1) if narrow else cells:
                if area.left <= column <= area.right and (column in cells or (row, column) in own.formulas):
                    yield sheet, row, column

    def _trial(self, formula: str) -> Any:
        try:
            self._engine.set_formula("Trial", 1, 1, formula)
            return self._engine.evaluate_cell("Trial", 1, 1)
        except Exception:
            return {}  # An error of no known kind. None would pass for a blank.

    def _try_function(self, name: str) -> bool:
        result = self._trial(f"={name}(1)")
        return not (isinstance(result, dict) and result.get("kind") in ("Name", "NImpl"))
