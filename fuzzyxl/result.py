"""An answer, as frozen data."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from fuzzyxl.words.summary import summary

Status = Literal["optimal", "infeasible", "unbounded", "limit", "error"]


class Row(NamedTuple):
    """How one objective or constraint fares under the plan.

    `value` is at the likely coefficients, and `fuzzy` its four corners unless it is crisp. `limit` and
    `tolerance` are those that the method worked with, and `used` is how far the limit was passed.
    `shadow_price` is the gain in `Result.priced` for one unit more of the limit. `imposed_value` and
    `imposed_limit` are the two sides of the crisp row that the method put in a vague one's place: the
    tightest, if there are several. `used` and `membership` are then those of that row.
    `rhs` is the four corners of the limit or goal as it was written, and `likely_limit` its likely value.
    """

    name: str
    cell: str | None
    sense: str
    value: float
    fuzzy: list[float] | None
    membership: float | None
    limit: float | None
    tolerance: float | None
    used: float | None
    shadow_price: float | None
    arctan: list[float] | None
    imposed_value: float | None = None
    imposed_limit: float | None = None
    rhs: tuple[float, ...] | None = None
    likely_limit: float | None = None


class Rows(Sequence[Row]):
    """Rows that are made when first looked at. A formula or a sweep seldom looks, and there may be thousands."""

    def __init__(self, make: Callable[[], tuple[Row, ...]]) -> None:
        self._make = make

    @cached_property
    def _rows(self) -> tuple[Row, ...]:
        return self._make()

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, at: Any) -> Any:
        return self._rows[at]

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._rows == tuple(other)

    def __hash__(self) -> int:
        return hash(self._rows)

    def __add__(self, other: Sequence[Row]) -> tuple[Row, ...]:
        return (*self._rows, *other)

    def __radd__(self, other: Sequence[Row]) -> tuple[Row, ...]:
        return (*other, *self._rows)

    def __repr__(self) -> str:
        return repr(self._rows)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._rows,)


@dataclass(frozen=True)
class Result:
    """What a method found. Without a plan, `variables` is empty and `message` says why."""

    status: Status
    method: str
    satisfaction: float | None = None
    variables: Mapping[str, float | list[float]] = field(default_factory=dict)
    objectives: Sequence[Row] = ()
    rows: Sequence[Row] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    message: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    priced: str = ""
    reading: str = ""
    """How the cells were read, unless they were a plain block."""
    unused: str = ""
    """That one of the warnings which says what the method passed over."""
    remark: str = ""
    """That sentence of the message in which the layout tells what the plan leaves over or short."""

    @property
    def objective(self) -> float | None:
        """The first objective's value."""
        return self.objectives[0].value if self.objectives else None

    @property
    def summary(self) -> str:
        """The answer in one plain sentence."""
        return summary(self)

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON data."""
        return {
            "status": self.status,
            "method": self.method,
            "satisfaction": self.satisfaction,
            "variables": plain(self.variables),
            "objectives": [{"name": row.name, **_figures(row)} for row in self.objectives],
            "rows": [{"name": row.name, "cell": row.cell, **_figures(row)} for row in self.rows],
            "details": plain(self.details),
            "warnings": list(self.warnings),
            "message": self.message,
            "summary": self.summary,
            **({"reading": self.reading} if self.reading else {}),
        }


def _figures(row: Row) -> dict[str, Any]:
    figures = {"value": row.value, "fuzzy": plain(row.fuzzy), "membership": row.membership}
    if row.imposed_value is not None:
        figures["imposed"] = {"value": row.imposed_value, "limit": row.imposed_limit}
    return figures if row.arctan is None else figures | {"arctan": plain(row.arctan)}


def plain(value: Any) -> Any:
    """A copy made of JSON's own types, with None for NaN and infinity."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if value is None or isinstance(value, str | int) else str(value)
