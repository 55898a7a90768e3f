"""Follows the variables through a workbook's formulas, to give each cell as a linear form or say why it is none.

Whatever does not depend on the variables, beyond plain arithmetic, is left to the calculator.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal, DecimalException
from functools import cache, lru_cache, partial
from typing import Any

import formualizer

from fuzzyxl.cells.content import looks_numeric
from fuzzyxl.cells.grid import MOST_CELLS, Area, ErrorValue, Unreadable
from fuzzyxl.cells.places import Cell, cells_of
from fuzzyxl.cells.stored import ERROR_CODES, StoredSheet, serial
from fuzzyxl.errors import in_quotes
from fuzzyxl.formulas.calculator import Calculator
from fuzzyxl.formulas.linear import values as v
from fuzzyxl.formulas.linear.arithmetic import add, divide, power, subtract, times
from fuzzyxl.formulas.linear.bends import BENDS
from fuzzyxl.formulas.linear.calls import Call, Refusal, bend_in, steering, unsettled
from fuzzyxl.formulas.linear.criteria import uneven_ranges
from fuzzyxl.formulas.linear.functions import BLIND, EXACT, LINEAR
from fuzzyxl.formulas.linear.switches import COMPARISONS, Switches
from fuzzyxl.formulas.linear.values import Broken, Grid, Linear, Scalar, Value
from fuzzyxl.formulas.references import Incalculable, Plain
from fuzzyxl.formulas.vague.numbers import SERIALS, Vague

Node = dict[str, Any]
_OPERATORS = {"+": add, "-": subtract, "*": times, "/": divide, "^": power}
_FACTORS = {"-": -v.ONE, "%": Decimal("0.01")}
# Blanks are inputs too, but not those of a whole column.
_MOST_BLANKS = 20_000


def _scalar(value: Any, calculated: bool = False) -> Scalar:
    if isinstance(value, ErrorValue):
        return v.error(value)
    if isinstance(value, Unreadable):
        return v.incalculable(value.problem)
    if value is None or isinstance(value, str | bool):
        return value
    own = float(serial(value))
    if not math.isfinite(own):
        return v.error("#NUM!")
    # The last digit or two of a calculated number are noise.
    return Decimal(f"{own:.15g}" if calculated else repr(own))


def _spelt(node: Node) -> str:
    match node["node_type"]:
        case "Reference":
            return str(node["reference"])
        case "Function":
            return f"{node['name']}({','.join(map(_spelt, node['args']))})"
        case "BinaryOp":
            left = _spelt(node["left"])
            # Brackets round each step of a long sum would nest too deeply for the parser.
            if node["left"]["node_type"] == "BinaryOp" and {node["operator"], node["left"]["operator"]} <= {"+", "-"}:
                left = left[1:-1]
            return f"({left}{node['operator']}{_spelt(node['right'])})"
        case "UnaryOp":
            operand = _spelt(node["operand"])
            return f"({operand}%)" if node["operator"] == "%" else f"({node['operator']}{operand})"
        case "Array":
            return "{" + ";".join(",".join(_spelt(own).strip("()") for own in row) for row in node["rows"]) + "}"
    value = node.get("value")
    if isinstance(value, str):
        return value if value in ERROR_CODES.values() else in_quotes(value, '"')
    return "" if value is None else repr(value).upper()


class Tracer:
    """`vague` has a function for each input, which makes a vague number of what that cell gives."""

    def __init__(
        self,
        calculator: Calculator,
        load: Callable[[str], StoredSheet],
        variables: Sequence[Cell],
        binaries: Collection[int],
        vague: Mapping[Cell, Callable[[Cell, Scalar], Scalar]],
    ) -> None:
        self._calculator, self._load, self._variables, self._vague = calculator, load, set(variables), vague
        self._values: dict[Cell, Scalar] = {cell: Linear({at: v.ONE}) for at, cell in enumerate(variables)}
        self._varying = set(variables)
        self._formulas: dict[Cell, Plain] = {}
        self._arrays: dict[Cell, Grid] = {}
        self._marks: list[tuple[int, Cell]] = []
        self._extent, self._range = cache(self._find_extent), lru_cache(256)(self._read_range)
        self.switches = Switches(binaries)
        self.blank_factors: dict[Cell, int] = {}
        """The blank cells that have been multiplied by a single variable, each with its position."""

    def value(self, cell: Cell) -> Scalar:
        if cell not in self._values:
            self._follow([cell])
        return self._known(cell)

    def mark(self, cell: Cell) -> None:
        """The vague numbers made from now on belong to this cell."""
        self._marks.append((next(SERIALS), cell))

    def home(self, number: Vague) -> Cell:
        return self._marks[bisect_left(self._marks, (number.serial,)) - 1][1]

    def varies(self, cell: Cell) -> bool:
        """Whether a cell that has been traced refers to a variable, even if it makes no use of it today."""
        return cell in self._varying

    def expression(self, plain: Plain) -> Value:
        """The value of a formula that stands in no cell."""
        try:
            self._calculator.vet(plain)
        except Incalculable as reason:
            return v.incalculable(str(reason))
        cells = [cell for key in plain.areas for cell in self._calculator.cells_in(*key)]
        self._follow(cells)
        blocked = v.broken_among(self._known(cell) for cell in cells if self._calculator.obstacle(cell))
        return blocked or self._steered(plain)

    def formulas(self) -> Iterable[tuple[Cell, Plain]]:
        return self._formulas.items()

    def forms(self) -> Iterator[tuple[Cell, Scalar]]:
        """The formulas' values, each after those that it depends on."""
        return ((cell, self._values[cell]) for cell in self._formulas)

    def inputs(self, areas: Iterable[tuple[str, Area]]) -> list[Cell]:
        """The cells with neither a formula nor a variable, that these areas hold or depend on."""
        waiting, cells = list(seen := set(areas)), set[Cell]()
        while waiting:
            sheet, area = waiting.pop()
            small = area.height * area.width <= _MOST_BLANKS and area.width <= 16_000
            new = set(cells_of(sheet, area) if small else self._calculator.cells_in(sheet, area)) - cells
            cells |= new
            plains = [self._formulas[cell] for cell in new if cell in self._formulas]
            further = {key for plain in plains for key in plain.needs} - seen
            seen |= further
            waiting += further
        return sorted(cells - self._variables - self._formulas.keys())

    def numbers_as_text(self, areas: Iterable[tuple[str, Area]]) -> list[Cell]:
        """Among the inputs of these traced areas. A label such as R1 is no amount of money."""
        texts = ((cell, text) for cell, text in self._values.items() if isinstance(text, str))
        found = {cell for cell, text in texts if looks_numeric(text) and not text.strip()[0].isalpha()}
        return [cell for cell in self.inputs(areas) if cell in found] if found else []

    def _follow(self, cells: Sequence[Cell]) -> None:
        self._calculator.prepare(cells)
        for cell, plain in self._calculator.taken[len(self._formulas) :]:
            self._formulas[cell] = plain
            self.mark(cell)
            if cell not in self._variables:
                self._keep(cell, self._formula(cell, plain), cell)

    def _known(self, cell: Cell) -> Scalar:
        if cell in self._values:
            return self._values[cell]
        if obstacle := self._calculator.obstacle(cell):
            where, value = obstacle[0], _scalar(Unreadable(obstacle[1]))
        else:
            where, value = cell, _scalar(self._load(cell[0]).get(*cell[1:]))
        return self._keep(cell, value, where)

    def _keep(self, cell: Cell, value: Scalar, where: Cell) -> Scalar:
        if cell in self._vague:
            value = self._vague[cell](cell, value)
        self._values[cell] = value = value.at(where) if isinstance(value, Broken) else value
        return value

    def _formula(self, cell: Cell, plain: Plain) -> Scalar:
        formula = self._load(cell[0]).formulas[cell[1:]]
        origin = (cell[0], *formula.origin) if formula.array else cell
        grid = self._arrays.get(origin) or v.as_grid(self._steered(plain))
        if formula.array:
            self._arrays[origin] = grid
        elif len(grid.values) > 1:
            return v.incalculable("it gives several values in one cell")
        if any(self._range(*key)[1] for key in plain.areas):
            self._varying.add(cell)
        value = grid.at(cell[1] - origin[1], cell[2] - origin[2])
        return v.ZERO if value is None else value

    def _steered(self, plain: Plain) -> Value:
        for part in plain.steering:
            if bent := steering(self._work_out(part), "where it points depends on the variables"):
                return bent
        return self._work_out(plain)

    def _work_out(self, plain: Plain) -> Value:
        try:
            return self._node(formualizer.parse(f"={plain.text}").to_dict())
        except (DecimalException, OverflowError):
            return v.error("#NUM!")
        except (formualizer.ParserError, RecursionError):
            return v.incalculable("it cannot be parsed")

    def _find_extent(self, sheet: str) -> tuple[int, int]:
        own = self._load(sheet)
        places = [(row, max(cells, default=0)) for row, cells in own.rows.items()]
        places += [(0, 0), *own.formulas, *(cell[1:] for cell in self._variables if cell[0] == sheet)]
        return max(row for row, _ in places), max(column for _, column in places)

    def _read_range(self, sheet: str, area: Area) -> tuple[Value, bool]:
        """Its values, and whether any varies. Whole columns and rows end where the sheet's cells do."""
        if area.is_cell:
            cell = (sheet, area.top, area.left)
            return Grid(1, 1, [self._known(cell)], cell), cell in self._varying
        if area.height > 65_535:
            area = replace(area, bottom=min(area.bottom, max(area.top, self._extent(sheet)[0])))
        if area.width > 16_000:
            area = replace(area, right=min(area.right, max(area.left, self._extent(sheet)[1])))
        if area.height * area.width > MOST_CELLS:
            return v.incalculable("one of its ranges is too large"), True
        cells = cells_of(sheet, area)
        grid = Grid(area.height, area.width, list(map(self._known, cells)), cells[0])
        return grid, not self._varying.isdisjoint(cells)

    def _node(self, node: Node) -> Value:
        match node["node_type"]:
            case "Reference":
                alias, _, cells = node["reference"].partition("!")
                area = Area.parse(cells)
                return self._range(self._calculator.sheets[alias], area)[0] if area else v.error("#REF!")
            case "Literal":
                return v.error(node["value"]) if node["value"] in ERROR_CODES.values() else _scalar(node["value"])
            case "Omitted":
                return None
            case "Function":
                return self._function(node)
            case "UnaryOp":
                operand, factor = self._node(node["operand"]), _FACTORS.get(node["operator"])
                if factor:
                    return v.each(times, operand, factor)
                if node["operator"] == "+" or not isinstance(v.single(operand), Grid):
                    return operand
                return v.incalculable("it picks one cell of a range with @")
            case "BinaryOp":
                return self._chain(node)
            case "Array":
                return self._ask(_spelt(node))
        return v.incalculable("it cannot be parsed")

    def _chain(self, node: Node) -> Value:
        """A sum of hundreds of terms nests too deeply to recurse down."""
        steps = []
        while node["node_type"] == "BinaryOp":
            steps.append(node)
            node = node["left"]
        value = self._node(node)
        for step in reversed(steps):
            operator, right = step["operator"], self._node(step["right"])
            if operator == "*":
                self._note_blanks([value, right])
            if operator in _OPERATORS:
                value = v.each(_OPERATORS[operator], value, right)
            elif operator in (",", " ", ":"):
                value = v.incalculable("it joins or crosses ranges")
            elif not (found := unsettled([value, right])):
                value = self._constant(step, [value, right])
            elif operator in COMPARISONS:
                value = v.each(partial(self.switches.compare, operator), value, right)
            else:
                value = bend_in(found, "it makes text of a value that depends on the variables")
                value = value or v.too_vague("is made into text here")
        return value

    def _note_blanks(self, factors: Sequence[Value]) -> None:
        grids = [own for own in factors if isinstance(own, Grid)]
        for grid in grids:
            if grid.origin and None in grid.values:
                sheet, top, left = grid.origin
                for other in (own for own in grids if (own.height, own.width) == (grid.height, grid.width)):
                    for at, (blank, form) in enumerate(zip(grid.values, other.values, strict=True)):
                        if blank is None and isinstance(form, Linear) and len(form.terms) == 1:
                            cell = (sheet, top + at // grid.width, left + at % grid.width)
                            self.blank_factors[cell] = next(iter(form.terms))

    def _function(self, node: Node) -> Value:
        name, arguments = node["name"].upper().removeprefix("_XLFN.").removeprefix("_XLWS."), node["args"]
        values = list(map(self._node, arguments))
        call = Call(name, values, lambda at: _spelt(arguments[at]), self._ask, self.switches)
        if uneven := uneven_ranges(call):
            return uneven
        if name == "SUMPRODUCT":
            self._note_blanks(values)
        if name not in EXACT:
            found = unsettled(values)
            if not found or (name in BLIND and all(isinstance(own, Linear | Vague) for own in found)):
                return self._constant(node, values)
            if name not in LINEAR:
                if bent := bend_in(found, f"it applies {name} to a value that depends on the variables"):
                    return bent
                if name not in BENDS:
                    return v.too_vague(f"cannot be carried through the function {name}")
        try:
            return (LINEAR.get(name) or BENDS[name])(call)
        except Refusal as refusal:
            return refusal.value
        except (IndexError, TypeError, ValueError):
            return v.incalculable(f"it gives {name} arguments of an unusual number or shape")

    def _constant(self, node: Node, operands: Sequence[Value]) -> Value:
        value = self._ask(_spelt(node))
        if isinstance(value, Broken) and value.error:
            earlier = (own for operand in operands for own in v.as_grid(operand).values)
            if cause := v.broken_among(own for own in earlier if getattr(own, "error", "") == value.error):
                return cause
            if value.error == "#VALUE!" and any(isinstance(v.single(operand), Grid) for operand in operands):
                # The calculator lacks some functions' array forms, and IFERROR must not make a number of that.
                return v.incalculable(f"{node.get('name', 'an operator')} gives #VALUE! for a range here")
        return value

    def _ask(self, text: str) -> Value:
        rows = self._calculator.result(text)
        return v.single(Grid(len(rows), len(rows[0]), [_scalar(own, True) for row in rows for own in row]))
