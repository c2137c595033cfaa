"""A beam's elevation and cross-section, and the charts of its analysis, as the paths and labels of an SVG."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from surrogate.beams.beam import Beam
from surrogate.beams.checks.working import kn, kn_per_m, mm
from surrogate.beams.us_text import converted
from surrogate.design.drawing import Label, Path, Point
from surrogate.inputs.design import HEAD_DIAMETER_OVER_D, SOLID
from surrogate.rules.rule import ribs_across

_HEIGHT = 230


@dataclass
class Picture:
    """An SVG picture, as paths and labels in pixels."""

    title: str
    caption: str
    width: int
    height: int = _HEIGHT
    paths: list[Path] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def line(self, points: Iterable[Point], kind: str, closed: bool = False) -> None:
        self.paths.append(Path("M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in points) + "Z" * closed, kind))

    def box(self, left: float, top: float, right: float, bottom: float, kind: str) -> None:
        self.line([(left, top), (right, top), (right, bottom), (left, bottom)], kind, closed=True)

    def text(self, x: float, y: float, text: str, anchor: str = "middle", kind: str = "") -> None:
        self.labels.append(Label(round(x, 1), round(y, 1), text, anchor, kind))

    def dimension(self, start: Point, end: Point) -> None:
        self.line([start, end], "dimension")
        for x, y in (start, end):
            self.line([(x - 3, y + 3), (x + 3, y - 3)], "dimension")

    def arrow(self, x: float, top: float, tip: float, half_width: float) -> None:
        shaft, neck = half_width / 4, tip - 2.2 * half_width
        right = [(shaft, top), (shaft, neck), (half_width, neck)]
        outline = [*right, (0, tip), *((-across, y) for across, y in reversed(right))]
        self.line([(x + across, y) for across, y in outline], "force", closed=True)


def drawings(beam: Beam, us_units: bool = False) -> list[Picture]:
    """The elevation and the cross-section."""
    pictures = [_elevation(beam), _cross_section(beam)]
    for picture in pictures:
        picture.caption = converted(picture.caption, us_units)
        picture.labels = [label._replace(text=converted(label.text, us_units)) for label in picture.labels]
    return pictures


def _elevation(beam: Beam) -> Picture:
    member, layout, load = beam.member, beam.layout, beam.loads.design
    propping = "Propped" if beam.propped else "Unpropped"
    caption = f"{propping}. From each support: {layout.described()}. Depths are not to scale."
    picture = Picture("Elevation", caption, 640)
    left, right, top, flange, soffit = 20, 620, 92, 124, 168

    def x(at_mm: float) -> float:
        return left + (right - left) * at_mm / member.span_mm

    def y(level_mm: float) -> float:
        return flange - (flange - top) * level_mm / member.slab_depth_mm

    picture.box(left, top, right, flange, "concrete")
    if ribs_across(beam.c):
        pitch_mm, c = beam.fitting.rib_pitch_mm, beam.c
        first_mm = (layout.at_mm[-1] + pitch_mm / 2) % pitch_mm
        for crest in range(round((member.span_mm / 2 - first_mm) / pitch_mm) + 1):
            middle_mm = first_mm + crest * pitch_mm
            low, high = (pitch_mm - c.b_bot_mm) / 2, (pitch_mm - c.b_top_mm) / 2
            corners = [(-low, 0), (-high, c.h_p_mm), (high, c.h_p_mm), (low, 0)]
            for at_mm in {middle_mm, member.span_mm - middle_mm}:
                picture.line([(min(max(x(at_mm + dx), left), right), y(up)) for dx, up in corners], "void")
    picture.box(left, flange, right, soffit, "beam")
    for level in (flange + 4, soffit - 4):
        picture.line([(left, level), (right, level)], "beam")
    for at_mm, count in zip(layout.at_mm, layout.counts, strict=True):
        for side_mm in (at_mm, member.span_mm - at_mm):
            half = 0.45 * count + 0.2
            picture.box(x(side_mm) - half, y(beam.c.h_sc_mm), x(side_mm) + half, flange, "steel")
    for support in (left, right):
        picture.line(
            [(support, soffit), (support + 9, soffit + 14), (support - 9, soffit + 14)], "steel", closed=True
        )
    picture.dimension((left, 212), (right, 212))
    picture.text(x(member.span_mm / 2), 206, f"L = {member.span_mm / 1000:.5g} m; {2 * layout.studs} studs")
    if load.line_n_per_mm:
        picture.line([(left, top - 24), (right, top - 24)], "load")
        for place in range(25):
            picture.arrow(left + (right - left) * place / 24, top - 24, top - 2, 3)
    for at_mm in load.points_mm if load.point_n else ():
        picture.arrow(x(at_mm), top - 56, top - 2, 7)
    sizes = [kn_per_m(load.line_n_per_mm)] * bool(load.line_n_per_mm)
    sizes += [f"{len(load.points_mm)} × {kn(load.point_n)}"] * bool(load.point_n)
    picture.text(
        left,
        top - (66 if load.point_n else 34),
        f"Design load: {' and '.join(sizes) or 'none'}",
        "start",
        "force",
    )
    return picture


def _cross_section(beam: Beam) -> Picture:
    member, steel = beam.member, beam.member.steel
    row = beam.fitting.row_of(beam.layout.usual_kind)
    picture = Picture("Section", "To scale, but for the slab's width.", 330)
    middle, top, side = 130, 30, 112
    widest_mm = max(steel.b_mm, steel.bottom_flange.width_mm)
    scale = min(170 / (steel.h_mm + member.slab_depth_mm), 180 / widest_mm)
    flange = top + scale * member.slab_depth_mm

    def plate(centre_mm: float, width_mm: float, top_mm: float, bottom_mm: float, kind: str) -> None:
        left, right = (middle + scale * (centre_mm + half * width_mm) for half in (-0.5, 0.5))
        picture.box(left, flange - scale * top_mm, right, flange - scale * bottom_mm, kind)

    deck = flange - scale * member.h_p_mm
    picture.box(middle - side, top, middle + side, deck if row.ribs_along else flange, "concrete")
    if row.ribs_along:
        half_top, half_bottom = scale * row.b_top_mm / 2, scale * row.b_bot_mm / 2
        rib = [(-half_top, deck), (-half_bottom, flange), (half_bottom, flange), (half_top, deck)]
        picture.line([(middle + x, y) for x, y in rib], "concrete")
        picture.line([(middle + x, y) for x, y in [(-side, deck), *rib, (side, deck)]], "sheet")
    elif row.slab != SOLID:
        picture.line([(middle - side, deck), (middle + side, deck)], "sheet beyond")
        picture.line([(middle - side, flange), (middle + side, flange)], "sheet")
    for each in steel.plates:
        plate(0, each.width_mm, each.top_mm, each.bottom_mm, "steel")
    for place in range(int(row.n_r)):
        across_mm = (place - (row.n_r - 1) / 2) * row.s_y_mm
        plate(across_mm, row.d_mm, row.h_sc_mm, 0, "steel")
        plate(across_mm, HEAD_DIAMETER_OVER_D * row.d_mm, row.h_sc_mm, row.h_sc_mm - row.d_mm / 2, "steel")
    soffit = flange + scale * steel.h_mm
    picture.dimension((middle - side, top - 8), (middle + side, top - 8))
    picture.text(middle, top - 14, f"b_{{eff}} = {mm(member.b_eff_mm)}")
    for upper, lower, size_mm in ((top, flange, member.slab_depth_mm), (flange, soffit, steel.h_mm)):
        picture.dimension((middle + side + 8, upper), (middle + side + 8, lower))
        picture.text(middle + side + 14, (upper + lower) / 2 + 4, mm(size_mm), "start")
    picture.text(middle, soffit + 20, beam.section_name[:30] or f"flange {mm(steel.b_mm)}")
    return picture


def chart(
    title: str,
    axes: tuple[str, str],
    lines: dict[str, tuple[Sequence[float], Sequence[float]]],
    level: tuple[str, float],
) -> Picture:
    """A line chart from zero. ``lines`` holds x and y by CSS class, and ``level`` labels a horizontal line."""
    picture = Picture(title, "", 400)
    left, right, top, bottom = 42, 388, 26, _HEIGHT - 38
    across = _ticks(max(max(xs) for xs, _ in lines.values()))
    up = _ticks(1.1 * max(level[1], *(max(ys) for _, ys in lines.values())))

    def at(x: float, y: float) -> Point:
        return left + (right - left) * x / across[-1], bottom - (bottom - top) * y / up[-1]

    for x in across:
        picture.line([at(x, 0), at(x, up[-1])], "grid")
        picture.text(at(x, 0)[0], bottom + 17, f"{x:g}")
    for y in up:
        picture.line([at(0, y), at(across[-1], y)], "grid")
        picture.text(left - 6, at(0, y)[1] + 4, f"{y:g}", "end")
    picture.line([at(0, level[1]), at(across[-1], level[1])], "code")
    picture.text(left + 4, at(0, level[1])[1] - 6, level[0], "start", "force halo")
    for kind, (xs, ys) in lines.items():
        picture.line(map(at, xs, ys), kind)
    picture.text((left + right) / 2, _HEIGHT - 3, axes[0])
    picture.text(0, 14, axes[1], "start")
    return picture


def _ticks(largest: float) -> list[float]:
    power = 10 ** math.floor(math.log10(largest / 6))
    step = power * next(factor for factor in (1, 2, 5, 10) if 6 * factor * power >= largest)
    return [step * tick for tick in range(math.ceil(largest / step) + 1)]
