"""The one definition of a connection: its fields, limits, defaults and physical checks.

``complete`` and ``faults`` are written once over ``Ops``, so that one connection runs on plain floats
and a table runs on arrays, by the same rules.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

# A word is coded by its place in its tuple.
CHOICES: dict[str, tuple[str, ...]] = {
    "slab": ("solid", "trapezoidal", "reentrant"),
    "f_c_basis": ("cylinder", "cube", "cube100"),
    "welding": ("through_deck", "holes"),
    "position": ("C", "F", "U", "staggered"),
    "stiffener": ("no", "yes"),
}
SOLID, TRAPEZOIDAL, REENTRANT = 0, 1, 2
CENTRAL, FAVOURABLE, UNFAVOURABLE, STAGGERED = 0, 1, 2, 3

# What can be built at all. The training domain is narrower, and is the model's to report.
LIMITS: dict[str, tuple[float, float]] = {
    "d_mm": (6, 40),
    "h_sc_mm": (20, 500),
    "f_c_mpa": (10, 200),
    "f_u_mpa": (250, 1200),
    "f_y_mpa": (180, 1200),
    "h_p_mm": (15, 250),
    "b_0_mm": (25, 600),
    "t_mm": (0.4, 4),
    "b_top_mm": (20, 700),
    "b_bot_mm": (15, 700),
    "deck_f_y_mpa": (150, 900),
    "n_r": (1, 2),
    "s_y_mm": (0, 1000),
    "e_mm": (5, 600),
    "s_long_mm": (15, 10_000),
    "slab_depth_mm": (30, 1000),
    "slab_width_mm": (100, 20_000),
    "mesh_layers": (0, 2),
    "normal_load_ratio": (0, 0.5),
}
COUNTS = ("n_r", "mesh_layers")
DECK_SIZES = ("h_p_mm", "b_0_mm", "t_mm", "b_top_mm", "b_bot_mm", "deck_f_y_mpa", "e_mm")
HEAD_DIAMETER_OVER_D = 1.67

_DEFAULT_NOTES = {
    "slab": "slab (from h_p_mm)",
    "f_c_basis": "f_c_basis=cylinder",
    "f_u_mpa": "f_u_mpa=max(500; f_y/0.95)",
    "f_y_mpa": "f_y_mpa=0.85 f_u",
    "b_top_mm": "b_top_mm (from b_0)",
    "b_bot_mm": "b_bot_mm (from b_0)",
    "deck_f_y_mpa": "deck_f_y_mpa=350",
    "welding": "welding=through_deck",
    "n_r": "n_r=1",
    "s_y_mm": "s_y_mm=100",
    "position": "position (from e_mm or C)",
    "e_mm": "e_mm (from position)",
    "stiffener": "stiffener=no",
    "s_long_mm": "s_long_mm=wide",
    "slab_depth_mm": "slab_depth_mm=h_sc+30",
    "slab_width_mm": "slab_width_mm=1000",
    "mesh_layers": "mesh_layers=1",
    "normal_load_ratio": "normal_load_ratio=0",
}
DEFAULT_BITS = {name: 1 << place for place, name in enumerate(_DEFAULT_NOTES)}


class Design(NamedTuple):
    """Connections with every default filled in: floats for one, equally long arrays for many.

    Words are coded as in ``CHOICES``. Deck sizes are 0 in a solid slab, and ``s_y_mm`` is 0 for one stud.
    """

    slab: Any
    d_mm: Any
    h_sc_mm: Any
    f_cm_mpa: Any  # mean cylinder strength
    f_u_mpa: Any
    f_y_mpa: Any
    h_p_mm: Any
    b_0_mm: Any
    t_mm: Any
    b_top_mm: Any
    b_bot_mm: Any
    deck_f_y_mpa: Any
    holes: Any
    n_r: Any
    s_y_mm: Any
    position: Any
    e_mm: Any  # of the favourable stud, in a staggered pair
    offset_mm: Any  # from the trough's middle, favourable positive; a staggered pair stands at plus and minus
    stiffener: Any
    s_long_mm: Any  # infinite when wide, and in a deck
    slab_depth_mm: Any
    slab_width_mm: Any
    mesh_layers: Any
    normal_load_ratio: Any
    defaults: Any  # sum of DEFAULT_BITS of the inputs that mattered and were empty


class Ops(NamedTuple):
    """The few operations that differ between floats and arrays."""

    where: Callable[..., Any]
    minimum: Callable[..., Any]
    maximum: Callable[..., Any]
    empty: Callable[..., Any]


_FLOAT_OPS = Ops(lambda condition, yes, no: yes if condition else no, min, max, math.isnan)


def complete(given: Mapping[str, Any], ops: Ops) -> Design:
    """Fill the defaults. ``given`` holds every input as a number, with NaN for empty."""
    where, minimum, maximum, empty = ops
    defaults: Any = 0

    def fill(name: str, default: Any, matters: Any = True, otherwise: float = 0.0) -> Any:
        nonlocal defaults
        missing = empty(given[name])
        defaults = defaults + (missing & matters) * DEFAULT_BITS[name]
        return where(matters, where(missing, default, given[name]), otherwise)

    d, h_sc = given["d_mm"], given["h_sc_mm"]
    slab = fill("slab", where(empty(given["h_p_mm"]), SOLID, TRAPEZOIDAL))
    deck, reentrant = slab != SOLID, slab == REENTRANT
    basis = fill("f_c_basis", 0)
    f_cm = given["f_c_mpa"] * where(basis == 0, 1.0, where(basis == 1, 0.8, 0.75))
    f_u = fill("f_u_mpa", where(given["f_y_mpa"] > 475, given["f_y_mpa"] / 0.95, 500.0))
    f_y = fill("f_y_mpa", 0.85 * f_u)
    h_p, b_0, t = (where(deck, given[name], 0.0) for name in ("h_p_mm", "b_0_mm", "t_mm"))
    open_top = where(
        empty(given["b_bot_mm"]), b_0 + minimum(0.5 * h_p, 0.2 * b_0), 2 * b_0 - given["b_bot_mm"]
    )
    b_top = fill("b_top_mm", where(reentrant, b_0, open_top), deck)
    b_bot = fill("b_bot_mm", where(reentrant, b_top + 0.5 * h_p, 2 * b_0 - b_top), deck)
    middle = where(reentrant, (b_top + b_bot) / 4, b_0 / 2)
    stated_offset = given["e_mm"] - middle
    from_e = where(
        stated_offset > b_0 / 10, FAVOURABLE, where(stated_offset < -b_0 / 10, UNFAVOURABLE, CENTRAL)
    )
    position = fill("position", from_e, deck)
    side = where(position == CENTRAL, 0.0, where(position == UNFAVOURABLE, -1.0, 1.0))
    room = maximum(minimum(b_top, b_bot) / 2 - d / 2, 0.0)
    offset = fill("e_mm", middle + side * minimum(b_0 / 4, room), deck) - middle
    offset = where(position == STAGGERED, abs(offset), offset)
    n_r = fill("n_r", 1.0)
    return Design(
        slab=slab,
        d_mm=d,
        h_sc_mm=h_sc,
        f_cm_mpa=f_cm,
        f_u_mpa=f_u,
        f_y_mpa=f_y,
        h_p_mm=h_p,
        b_0_mm=b_0,
        t_mm=t,
        b_top_mm=b_top,
        b_bot_mm=b_bot,
        deck_f_y_mpa=fill("deck_f_y_mpa", 350.0, deck),
        holes=fill("welding", 0.0, deck),
        n_r=n_r,
        s_y_mm=fill("s_y_mm", 100.0, n_r == 2),
        position=position,
        e_mm=middle + offset,
        offset_mm=offset,
        stiffener=fill("stiffener", 0.0, deck),
        s_long_mm=fill("s_long_mm", math.inf, slab == SOLID, math.inf),
        slab_depth_mm=fill("slab_depth_mm", h_sc + 30),
        slab_width_mm=fill("slab_width_mm", 1000.0),
        mesh_layers=fill("mesh_layers", 1.0),
        normal_load_ratio=fill("normal_load_ratio", 0.0),
        defaults=defaults,
    )


def faults(given: Mapping[str, Any], c: Design, ops: Ops) -> Iterator[tuple[Any, str, str]]:
    """Each physical check as (broken, column, cause). A cause is a format string over ``Design``."""
    solid, deck = c.slab == SOLID, c.slab != SOLID
    open_rib, reentrant, staggered = c.slab == TRAPEZOIDAL, c.slab == REENTRANT, c.position == STAGGERED
    for name in ("h_p_mm", "b_0_mm", "t_mm"):
        yield deck & ops.empty(given[name]), name, "is required for a deck"
    no_slab = ops.empty(given["slab"])
    yield (
        solid & no_slab & ((given["b_0_mm"] > 0) | (given["t_mm"] > 0)),
        "h_p_mm",
        ("is required for a deck, and b_0_mm or t_mm says that there is one"),
    )
    for name in DECK_SIZES:
        yield solid & (given[name] > 0), name, "belongs to a deck, but the slab is solid"
    yield solid & (given["position"] > 0), "position", "needs a deck, but the slab is solid"
    yield c.f_y_mpa > c.f_u_mpa, "f_y_mpa", "{f_y_mpa:g} MPa is above the tensile strength of {f_u_mpa:g} MPa"
    yield c.h_sc_mm < 2 * c.d_mm, "h_sc_mm", "{h_sc_mm:g} mm is less than twice the diameter of {d_mm:g} mm"
    yield c.h_sc_mm <= c.h_p_mm, "h_sc_mm", "a {h_sc_mm:g} mm stud does not rise above the {h_p_mm:g} mm deck"
    yield (
        c.slab_depth_mm < c.h_sc_mm,
        "slab_depth_mm",
        "{slab_depth_mm:g} mm does not cover the {h_sc_mm:g} mm stud",
    )
    yield (
        open_rib & (c.b_top_mm < c.b_bot_mm),
        "b_top_mm",
        ("a trapezoidal rib is widest at the top, but {b_top_mm:g} mm is less than {b_bot_mm:g} mm"),
    )
    yield (
        reentrant & (c.b_top_mm > c.b_bot_mm),
        "b_top_mm",
        ("a re-entrant rib is narrowest at the top, but {b_top_mm:g} mm is more than {b_bot_mm:g} mm"),
    )
    yield (
        open_rib & (abs(c.b_top_mm + c.b_bot_mm - 2 * c.b_0_mm) > 0.2 * c.b_0_mm),
        "b_0_mm",
        ("{b_0_mm:g} mm is not the mean of the rib widths, {b_top_mm:g} and {b_bot_mm:g} mm"),
    )
    yield (
        reentrant & (abs(c.b_top_mm - c.b_0_mm) > 0.1 * c.b_0_mm),
        "b_0_mm",
        ("{b_0_mm:g} mm is not the least width of the re-entrant rib, {b_top_mm:g} mm"),
    )
    narrowest = ops.minimum(c.b_top_mm, c.b_bot_mm)
    yield (
        deck & (narrowest < 1.3 * c.d_mm),
        "b_0_mm",
        "the trough is too narrow for a {d_mm:g} mm stud and its weld",
    )
    yield (
        deck & (abs(c.offset_mm) + c.d_mm / 2 > narrowest / 2 + 1e-6),
        "e_mm",
        ("{e_mm:g} mm puts the {d_mm:g} mm stud into the web of the {b_0_mm:g} mm trough"),
    )
    contradicted = (
        ((c.position == FAVOURABLE) & (c.offset_mm <= 0))
        | ((c.position == UNFAVOURABLE) & (c.offset_mm >= 0))
        | ((c.position == CENTRAL) & (abs(c.offset_mm) > c.b_0_mm / 10 + 1e-6))
    )
    yield (
        deck & contradicted,
        "e_mm",
        ("{e_mm:g} mm contradicts the position in a {b_0_mm:g} mm trough: large is F, small is U"),
    )
    yield staggered & (c.n_r != 2), "n_r", "must be 2 for a staggered pair"
    head = HEAD_DIAMETER_OVER_D * c.d_mm
    apart_squared = c.s_y_mm**2 + staggered * (2 * c.offset_mm) ** 2
    yield (
        (c.n_r == 2) & (apart_squared < head**2),
        "s_y_mm",
        "at {s_y_mm:g} mm the heads of {d_mm:g} mm studs overlap",
    )
    yield (
        c.s_long_mm < 2 * c.d_mm,
        "s_long_mm",
        "{s_long_mm:g} mm is less than twice the diameter of {d_mm:g} mm",
    )
    yield (
        c.slab_width_mm < c.s_y_mm + 4 * c.d_mm,
        "slab_width_mm",
        ("{slab_width_mm:g} mm leaves less than two diameters beside the studs"),
    )


def limit_cause(name: str, value: float) -> str:
    """Why ``value`` is outside ``LIMITS``, with the unit that it suggests."""
    if not math.isfinite(value):
        return f"{value} is not a finite number"
    low, high = LIMITS[name]
    if name in COUNTS:
        return f"{value:g} is not a whole number from {low} to {high}"
    unit, others = {
        "mm": (" mm", {"inches": 25.4, "metres": 1000}),
        "mpa": (" MPa", {"psi": 0.00689476, "ksi": 6.89476, "Pa": 1e-6}),
    }.get(name.rpartition("_")[2], ("", {"per cent": 0.01}))
    suggested = next(
        (other for other, factor in others.items() if low / factor < value <= high / factor), None
    )
    return f"{value:g} is outside {low:g} to {high:g}{unit}" + (
        f"; is it in {suggested}?" if suggested else ""
    )


@cache
def defaults_note(defaults: int) -> str:
    """The text that names the defaults in ``Design.defaults``."""
    used = [note for name, note in _DEFAULT_NOTES.items() if defaults & DEFAULT_BITS[name]]
    return "defaults: " + ", ".join(used) if used else ""


def _field(description: str, example: Any, required: bool = False) -> Any:
    return Field(... if required else None, description=description, examples=[example])


class Connection(BaseModel):
    """One stud connection, in mm and MPa. An empty input takes the default that its description gives."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    slab: Literal["solid", "trapezoidal", "reentrant"] | None = _field(
        "Slab type, ribs across the beam. Default: solid without h_p_mm, else trapezoidal", "trapezoidal"
    )
    d_mm: float = _field("Shank diameter, mm", 19, required=True)
    h_sc_mm: float = _field("Stud height after welding, mm", 100, required=True)
    f_c_mpa: float = _field("Mean concrete strength, MPa", 30, required=True)
    f_c_basis: Literal["cylinder", "cube", "cube100"] | None = _field(
        "Specimen of f_c_mpa: cube counts x 0.8, cube100 x 0.75. Default: cylinder", "cylinder"
    )
    f_u_mpa: float | None = _field("Stud tensile strength, MPa. Default: 500, or f_y / 0.95 if more", 500)
    f_y_mpa: float | None = _field("Stud yield strength, MPa. Default: 0.85 f_u", 425)
    h_p_mm: float | None = _field("Deck height, mm. Required for a deck", 60)
    b_0_mm: float | None = _field("Mean trough width (least, if re-entrant), mm. Required for a deck", 150)
    t_mm: float | None = _field("Sheet thickness, mm. Required for a deck", 0.9)
    b_top_mm: float | None = _field(
        "Rib width at the top, mm. Default: b_0 + min(0.5 h_p, 0.2 b_0); b_0 if re-entrant", 180
    )
    b_bot_mm: float | None = _field(
        "Rib width at the bottom, mm. Default: 2 b_0 - b_top; b_top + 0.5 h_p if re-entrant", 120
    )
    deck_f_y_mpa: float | None = _field("Sheet yield strength, MPa. Default: 350", 350)
    welding: Literal["through_deck", "holes"] | None = _field(
        "Welded through the sheet, or in holes. Default: through_deck", "through_deck"
    )
    n_r: int | None = _field("Studs per rib or row, 1 or 2. Default: 1", 1)
    s_y_mm: float | None = _field("Spacing of a pair across the beam, mm. Default: 100", 100)
    position: Literal["C", "F", "U", "staggered"] | None = _field(
        "Central, favourable, unfavourable or staggered. Default: from e_mm, else C", "F"
    )
    e_mm: float | None = _field(
        "Stud centre to mid-height of the web it bears towards, mm. Default: b_0 / 4 off the middle for F, U",
        112.5,
    )
    stiffener: Literal["no", "yes"] | None = _field("A rib in the middle of the trough. Default: no", "no")
    s_long_mm: float | None = _field("Spacing along the beam in a solid slab, mm. Default: wide", 250)
    slab_depth_mm: float | None = _field("Overall slab depth, mm. Default: h_sc + 30", 140)
    slab_width_mm: float | None = _field("Slab width, mm. Default: 1000", 1000)
    mesh_layers: int | None = _field("Layers of reinforcing mesh, 0 to 2. Default: 1", 1)
    normal_load_ratio: float | None = _field(
        "Load pressing the slab on the beam, over the shear. Default: 0", 0
    )

    @field_validator("stiffener", mode="before")
    @classmethod
    def _yes_or_no(cls, value: Any) -> Any:
        return CHOICES["stiffener"][value] if isinstance(value, bool) else value

    @field_validator(*LIMITS, mode="before")
    @classmethod
    def _not_a_truth_value(cls, value: Any) -> Any:
        if isinstance(value, bool):
            raise PydanticCustomError("number", "is not a number")
        return value

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        _ = self.design
        return self

    @cached_property
    def design(self) -> Design:
        """The connection with its defaults filled in, as floats."""
        given: dict[str, float] = {}
        for name in INPUT_COLUMNS:
            value = getattr(self, name)
            if value is None or (value == 0 and name in DECK_SIZES):
                value = math.nan
            elif name in CHOICES:
                value = CHOICES[name].index(value)
            elif not LIMITS[name][0] <= value <= LIMITS[name][1]:
                raise self._refusal(name, limit_cause(name, min(max(value, -1e300), 1e300)))
            given[name] = value
        design = complete(given, _FLOAT_OPS)
        for broken, column, cause in faults(given, design, _FLOAT_OPS):
            if broken:
                raise self._refusal(column, cause.format(**design._asdict()))
        return design

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with ``update`` applied, checked like a new connection."""
        return type(self)(**{**self.model_dump(exclude_unset=True), **(update or {})})

    def _refusal(self, column: str, cause: str) -> ValidationError:
        error = PydanticCustomError("connection", "{cause}", {"cause": cause})
        details = InitErrorDetails(type=error, loc=(column,), input=getattr(self, column))
        return ValidationError.from_exception_data("Connection", [details])


INPUT_COLUMNS = tuple(Connection.model_fields)
REQUIRED_COLUMNS = ("d_mm", "h_sc_mm", "f_c_mpa")
