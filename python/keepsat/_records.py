"""The parts of results. Their fields are those of the command's JSON."""

from dataclasses import dataclass, field
from typing import Literal, Optional, Union

from ._convert import Record

Strength = Union[int, str]
Verdict = Literal[
    "overflow", "content-lost", "break-missed", "not-maximal", "conformant", "optimal"
]


@dataclass(frozen=True)
class Tier(Record):
    """The conditions of one strength, or one kind of cost, which `violated` then gives."""

    strength: Strength
    conditions: int
    violated: int
    lower_bound: Optional[int]


@dataclass(frozen=True)
class Column(Record):
    """One entry of a layout: a column that holds so many `items`. Pages and columns count from 1."""

    page: int
    items: int
    column: int = 1
    runs: list[tuple[int, int]] = field(default_factory=list)
    carried: int = 0
    top: list[int] = field(default_factory=list)
    bottom: list[int] = field(default_factory=list)
    varied: list[dict[str, int]] = field(default_factory=list)


@dataclass(frozen=True)
class PageSpan(Record):
    """The pages of an object that has an `id`."""

    first_page: int
    last_page: int


@dataclass(frozen=True)
class Keep(Record):
    """A condition, with the `file:line:column` and the first words of the object that has it."""

    property: str
    strength: Strength
    source: str
    text: str
    markup: Optional[str]


@dataclass(frozen=True)
class Violation(Record):
    """A condition that does not hold. `cause` is a forced break that rules it out."""

    property: str
    strength: Strength
    source: str
    text: str
    page: int
    cause: Optional[str]


@dataclass(frozen=True)
class Overflow(Record):
    """A column that holds more than fits."""

    page: int
    column: int
    points: float
    source: str
    text: str


@dataclass(frozen=True)
class Approximation(Record):
    """One kind of content that the galley does not model exactly."""

    kind: str
    count: int
    source: str
    detail: str


@dataclass(frozen=True)
class PlacedFloat(Record):
    """Where a float has landed."""

    source: str
    id: Optional[str]
    anchor_page: int
    page: int
    column: int
    zone: Literal["here", "top", "bottom"]


@dataclass(frozen=True)
class UsedVariant(Record):
    """A box that is set as one of its variants. Heights are in points."""

    source: str
    id: Optional[str]
    change: str
    cost: int
    page: int
    lines_before: int
    lines_after: int
    height_before: float
    height_after: float


@dataclass(frozen=True)
class Size(Record):
    """The size of what the engine solved."""

    stretches: int
    variables: int
    constraints: int


@dataclass(frozen=True)
class FormatterRun(Record):
    """The formatter that was judged, with its own count of pages."""

    name: str
    version: str
    pages: int


@dataclass(frozen=True)
class Loss(Record):
    """Content that a formatter's pages drop, cut off or overprint."""

    source: str
    page: int
    cause: str
    detail: str
    text: str
    count: int


@dataclass(frozen=True)
class Notice(Record):
    """What a reader would complain of. It changes no verdict."""

    kind: str
    page: int
    source: str
    text: str
    detail: str
    flag: Optional[str]


@dataclass(frozen=True)
class UnjudgedPages(Record):
    """A run of a formatter's pages that its measurements do not bear out."""

    first_page: int
    last_page: int
    source: str
    reason: str


@dataclass(frozen=True)
class Remark(Record):
    """A warning about the document."""

    source: str
    message: str


@dataclass(frozen=True)
class Witness(Record):
    """A pagination that holds all that the judged one holds, and `gained` besides."""

    gained: list[Violation]
    pages: int
    tiers: list[Tier]
    layout: list[Column]


@dataclass(frozen=True)
class Explanation(Violation):
    """Why a violated condition cannot hold, and what would let it. Heights are in points."""

    markup: Optional[str]
    reason: str
    conflicts: list[Keep]
    breaks: list[str]
    needed: float
    available: float
    remedy: str
    give_up: list[Keep]
    taller_by: Optional[float]


@dataclass(frozen=True)
class Alternative(Record):
    """The best pagination without some cost: the first tier in which it is worse, and by how much."""

    tier: Optional[str]
    more: int
    violated: list[Keep]


@dataclass(frozen=True)
class CostExplanation(Record):
    """Why a hole, a moved float or a variant is there."""

    tier: Strength
    cost: int
    source: str
    page: int
    text: str
    summary: str
    reason: str
    keeps: list[Keep]
    otherwise: str
    alternative: Optional[Alternative]


@dataclass(frozen=True)
class MovedBox(PlacedFloat):
    """A box that has another place in the fixed copy."""

    parts_paragraph: bool


@dataclass(frozen=True)
class RefusedBox(Record):
    """A box that could not be moved safely."""

    source: str
    id: Optional[str]
    reason: str


@dataclass(frozen=True)
class Hole(Record):
    """A column that ends short by `empty` per cent of the height of the page's body."""

    page: int
    column: int
    empty: int


@dataclass(frozen=True)
class Holes(Record):
    """The holes of the original and of the fixed copy."""

    before: list[Hole]
    after: list[Hole]
