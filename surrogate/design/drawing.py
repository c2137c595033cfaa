"""Two sections through a connection, at one scale, as the paths and labels of an SVG.

The calculation sheet and the page both show them. In the section along the beam, the beam pushes the stud to
the right, so e runs to the right web, and a favourable stud stands left of the middle.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from surrogate.inputs.design import (
    FAVOURABLE,
    HEAD_DIAMETER_OVER_D,
    REENTRANT,
    SOLID,
    STAGGERED,
    UNFAVOURABLE,
    OneDesign,
)
from surrogate.notation.units import INCH_MM

WIDTH = 400
HEIGHT = 280
_TOP = 36
_BOTTOM = 76
_SIDE = 22
_STIFFENER_MM = 10  # its height and half its width, as in the solver

Point = tuple[float, float]


class Path(NamedTuple):
    d: str
    kind: str  # a CSS class


class Label(NamedTuple):
    x: float
    y: float
    text: str  # _{x} is a subscript
    anchor: str
    kind: str


@dataclass
class Drawing:
    """One section. Sizes in mm have their origin on the flange, in the middle; all else is in pixels."""

    title: str
    caption: str
    scale: float
    base: float  # the flange's top
    us_units: bool
    paths: list[Path] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def x(self, mm: float) -> float:
        return WIDTH / 2 + mm * self.scale

    def y(self, mm: float) -> float:
        return self.base - mm * self.scale

    @property
    def edge_mm(self) -> float:
        return (WIDTH / 2 - _SIDE) / self.scale

    def line(self, pixels: Iterable[Point], kind: str, closed: bool = False) -> None:
        steps = "L".join(f"{x:.2f},{y:.2f}" for x, y in pixels)
        self.paths.append(Path(f"M{steps}{'Z' * closed}", kind))

    def outline(self, points_mm: Iterable[Point], kind: str, closed: bool = True) -> None:
        self.line([(self.x(x), self.y(y)) for x, y in points_mm], kind, closed)

    def size(self, x: float, y: float, symbol: str, mm: float, anchor: str = "middle") -> None:
        number = f"{mm / INCH_MM:.3g}" if self.us_units else f"{mm:.4g}"
        self.labels.append(Label(round(x, 1), round(y, 1), f"{symbol} {number}", anchor, "halo"))

    def dimension(self, start: Point, end: Point) -> None:
        self.line([start, end], "dimension")
        for x, y in (start, end):
            self.line([(x - 3, y + 3), (x + 3, y - 3)], "dimension")

    def width(self, left_mm: float, right_mm: float, y: float, symbol: str) -> None:
        """A horizontal dimension at ``y``, with its name above it."""
        self.dimension((self.x(left_mm), y), (self.x(right_mm), y))
        self.size(self.x((left_mm + right_mm) / 2), y - 5, symbol, right_mm - left_mm)

    def arrow(self, y: float, direction: int, text: str) -> None:
        shape = [(6, -2.5), (56, -2.5), (56, -8), (72, 0), (56, 8), (56, 2.5), (6, 2.5)]
        start = WIDTH / 2 + 24 * direction
        self.line([(start + along * direction, y + up) for along, up in shape], "force", closed=True)
        self.labels.append(Label(start, y + 4, text, "end" if direction > 0 else "start", "force"))


def drawings(c: OneDesign, us_units: bool = False) -> list[Drawing]:
    """The sections along and across the beam, of one connection's design."""
    following_mm = c.s_long_mm if c.s_long_mm < 3 * c.slab_depth_mm else 0.0
    half_mm = max(c.b_top_mm / 2, c.b_bot_mm / 2, _row_mm(c)[-1] + c.d_mm, following_mm / 2 + c.d_mm) + 25
    room = HEIGHT - _TOP - _BOTTOM
    scale = min((WIDTH / 2 - _SIDE - 30) / half_mm, room / c.slab_depth_mm)
    base = _TOP + (room + c.slab_depth_mm * scale) / 2
    along = Drawing("Section along the beam", _caption_along(c), scale, base, us_units)
    across = Drawing("Section across the beam", _caption_across(c), scale, base, us_units)
    _along(along, c, following_mm)
    _across(across, c)
    for drawing in (along, across):
        drawing.labels.append(Label(WIDTH - 2, HEIGHT - 14, "(in)" if us_units else "(mm)", "end", "muted"))
    return [along, across]


def _along(drawing: Drawing, c: OneDesign, following_mm: float) -> None:
    cuts_rib = c.slab != SOLID and not c.ribs_along
    stud_x = -c.offset_mm - following_mm / 2
    _slab(drawing, c, cuts_rib, drawing.edge_mm)
    if cuts_rib:
        floor = [point for point in _stiffener(c) if point[0] > stud_x]
        front = [(stud_x, 0), *floor, (c.b_bot_mm / 2, 0), (c.b_top_mm / 2, c.h_p_mm), (stud_x, c.h_p_mm)]
        drawing.outline(front, "bearing")
        drawing.outline(_deck_line(c, drawing.edge_mm), "sheet", closed=False)
    if c.position == STAGGERED:
        drawing.outline(_stud(c, -stud_x), "behind")
    if following_mm:
        drawing.outline(_stud(c, -stud_x), "steel")
        drawing.width(stud_x, -stud_x, drawing.base + 32, "s_{long}")
    drawing.outline(_stud(c, stud_x), "steel stud")

    head = drawing.y(c.h_sc_mm)
    beside = drawing.x(stud_x - HEAD_DIAMETER_OVER_D * c.d_mm / 2) - 9
    drawing.size(drawing.x(stud_x), head - 5, "d", c.d_mm)
    drawing.dimension((beside, drawing.base), (beside, head))
    drawing.size(beside - 5, (head + drawing.y(c.h_p_mm)) / 2 + 4, "h_{sc}", c.h_sc_mm, "end")
    if cuts_rib:
        middle = drawing.y(c.h_p_mm / 2)
        drawing.dimension((drawing.x(stud_x), middle), (drawing.x(stud_x + c.e_mm), middle))
        drawing.size(drawing.x(stud_x + c.d_mm / 2) + 4, middle - 6, "e", c.e_mm, "start")
    drawing.arrow(drawing.y(c.slab_depth_mm) - 22, -1, "slab holds back")
    drawing.arrow(drawing.base + 58, 1, "beam pushes the stud")


def _across(drawing: Drawing, c: OneDesign) -> None:
    row = _row_mm(c)
    flange_mm = min(max(row[-1] + c.d_mm / 2 + 30, c.b_bot_mm / 2 * c.ribs_along + 15, 60), drawing.edge_mm)
    _slab(drawing, c, bool(c.ribs_along), flange_mm)
    web = [(WIDTH / 2 + x, drawing.base + y) for x, y in [(-4, 13), (4, 13), (4, 19), (-4, 19)]]
    drawing.line(web, "beam", closed=True)
    for place, x in enumerate(row):
        drawing.outline(_stud(c, x), "behind" if place and c.position == STAGGERED else "steel")
    if c.n_r > 1:
        drawing.width(row[0], row[1], drawing.y(c.slab_depth_mm) - 8, "s_{y}")
        for x in row[:2]:
            drawing.line([(drawing.x(x), drawing.y(y)) for y in (c.h_sc_mm, c.slab_depth_mm + 6)], "guide")


def _slab(drawing: Drawing, c: OneDesign, cuts_rib: bool, flange_mm: float) -> None:
    """The concrete, the sheet and the flange, with their sizes."""
    edge = drawing.edge_mm
    underside = _deck_line(c, edge) if cuts_rib else [(-edge, 0), (edge, 0)]
    kind = "concrete light" if c.lightweight else "concrete"
    drawing.outline([*underside, (edge, c.slab_depth_mm), (-edge, c.slab_depth_mm)], kind)
    flange = [(-flange_mm, 1), (flange_mm, 1), (flange_mm, 13), (-flange_mm, 13)]
    drawing.line([(drawing.x(x), drawing.base + y) for x, y in flange], "beam", closed=True)
    right = WIDTH - _SIDE + 9
    drawing.dimension((right, drawing.base), (right, drawing.y(c.slab_depth_mm)))
    drawing.size(right - 14, drawing.y(c.slab_depth_mm) + 14, "slab", c.slab_depth_mm, "end")
    if c.slab == SOLID:
        return
    drawing.outline(underside, "sheet", closed=False)
    drawing.dimension((_SIDE - 9, drawing.base), (_SIDE - 9, drawing.y(c.h_p_mm)))
    drawing.size(_SIDE - 4, drawing.y(c.h_p_mm / 2) + 4, "h_{p}", c.h_p_mm, "start")
    if not cuts_rib:
        drawing.outline([(-edge, c.h_p_mm), (edge, c.h_p_mm)], "sheet beyond", closed=False)
        return
    measured = drawing.y(c.h_p_mm if c.slab == REENTRANT else c.h_p_mm / 2)
    for x in (-c.b_0_mm / 2, c.b_0_mm / 2):
        drawing.line([(drawing.x(x), measured), (drawing.x(x), drawing.base + 42)], "guide")
    drawing.width(-c.b_0_mm / 2, c.b_0_mm / 2, drawing.base + 38, "b_{0}")


def _row_mm(c: OneDesign) -> list[float]:
    return [(place - (c.n_r - 1) / 2) * c.s_y_mm for place in range(int(c.n_r))]


def _stiffener(c: OneDesign) -> list[Point]:
    """The outline of the trough's stiffener. It is empty if there is none, or if a stud flattens it."""
    nearest_mm = min(map(abs, _row_mm(c))) if c.ribs_along else abs(c.offset_mm)
    half = min(_STIFFENER_MM, nearest_mm - c.d_mm / 2)
    return [(-half, 0), (0, min(_STIFFENER_MM, c.h_p_mm / 5)), (half, 0)] if c.stiffener and half >= 3 else []


def _deck_line(c: OneDesign, edge_mm: float) -> list[Point]:
    half = [(c.b_bot_mm / 2, 0.0), (c.b_top_mm / 2, c.h_p_mm), (edge_mm, c.h_p_mm)]
    return [*((-x, y) for x, y in reversed(half)), *_stiffener(c), *half]


def _stud(c: OneDesign, at_mm: float) -> list[Point]:
    head = HEAD_DIAMETER_OVER_D * c.d_mm / 2
    neck = c.h_sc_mm - c.d_mm / 2
    side = [(c.d_mm / 2, 0.0), (c.d_mm / 2, neck), (head, neck), (head, c.h_sc_mm)]
    return [*((at_mm + x, y) for x, y in side), *((at_mm - x, y) for x, y in reversed(side))]


def _caption_along(c: OneDesign) -> str:
    if c.slab == SOLID or c.ribs_along:
        slab = (
            "Solid slab."
            if c.slab == SOLID
            else "The rib runs along the beam; the dashed line is the deck's top."
        )
        return slab + (" The next row is far away." if math.isinf(c.s_long_mm) else "")
    captions = {
        FAVOURABLE: "Favourable: the stud is pushed towards the far web, with much concrete (shaded) in front of it.",
        UNFAVOURABLE: "Unfavourable: the stud is pushed towards the near web, with little concrete (shaded) in front.",
        STAGGERED: "Staggered: one stud is favourable and the other (lighter) unfavourable; e is the favourable one's.",
    }
    return captions.get(
        int(c.position), "Central: the stud has as much concrete in front of it (shaded) as behind."
    )


def _caption_across(c: OneDesign) -> str:
    studs = ("One stud", "Two studs", "Three studs")[int(c.n_r) - 1]
    place = "row" if c.slab == SOLID else "row, central in the trough" if c.ribs_along else "rib"
    weight = f" Lightweight concrete of {c.density_kg_m3:.0f} kg/m³." if c.lightweight else ""
    return f"{studs} in each {place}.{weight} The flange is not to scale."
