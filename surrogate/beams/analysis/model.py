"""Half of a composite beam, cut into cells along the span and into fibres over the depth."""

import math
from itertools import pairwise

import numpy as np

from surrogate.beams.analysis.laws import Law, Response, StudRows
from surrogate.beams.member import Array, Load, Member
from surrogate.beams.sections.shape import Plate

CRUSHING_STRAIN = 0.0035  # up to C50/60
STEEL_STRAIN_LIMIT = 0.05  # EN 1993-1-5 C.8
_CELLS = 30  # at least
_SLAB_FIBRES = 14
_STEEL_FIBRES = 18  # over the depth, and at least two to a plate


class Fibres:
    """Thin layers of one material."""

    def __init__(self, law: Law, layers: list[tuple[Plate, Array]]) -> None:
        """Each plate comes with the shares of its depth, from the top, at which it is cut."""
        edges = [plate.top_mm - plate.depth_mm * cuts for plate, cuts in layers]
        area_mm2 = np.concatenate([plate.area_mm2 * np.diff(cuts) for plate, cuts in layers])
        self.law = law
        self.level_mm = np.concatenate([(edge[1:] + edge[:-1]) / 2 for edge in edges])
        # Stresses times these give the force and the moment about the interface.
        self.moments = np.column_stack([area_mm2, -area_mm2 * self.level_mm, area_mm2 * self.level_mm**2])

    def respond(self, strain: Array, curvature: Array, memory: Array) -> Response:
        return self.law(strain[..., None] - curvature[..., None] * self.level_mm, memory)


class Model:
    """A beam with its material laws and its two stages of load.

    ``wet`` acts on the steel alone, which must stay elastic under it. ``pattern`` is then raised on the composite
    beam. A load's size is always that of the uniform load with the same moment at mid-span, ``wet`` included.
    """

    def __init__(
        self,
        member: Member,
        rows_at_mm: Array,
        steel: Law,
        concrete: Law,
        rows: StudRows,
        pattern: Load,
        wet: Load | None = None,
        crushing: float = CRUSHING_STRAIN,
    ) -> None:
        self.member = member
        self.rows = rows
        self.crushing = crushing
        # The compressed zone of a wide slab is thin, so its fibres are finest at the top.
        self.slab = Fibres(concrete, [(member.slab, np.linspace(0, 1, _SLAB_FIBRES + 1) ** 1.7)])
        self.steel = Fibres(steel, [(plate, _cuts(plate, member)) for plate in member.steel.plates])
        edges_mm = _cell_edges_mm(member.span_mm / 2, [*rows_at_mm, *pattern.points_mm])
        self.length_mm = np.diff(edges_mm)
        self.x_mm = edges_mm[:-1] + self.length_mm / 2
        # By row of studs and cell: 1 where the cell lies between that row and mid-span.
        self.inside = (self.x_mm > rows_at_mm[:, None]).astype(float)
        self.unit_moment = pattern.moments_nmm(self.x_mm) / pattern.equivalent_n_per_mm
        wet = wet or Load(member.span_mm)
        self.wet_n_per_mm = wet.equivalent_n_per_mm
        self.wet_moment = wet.moments_nmm(self.x_mm)
        self.wet_curvature = self.wet_moment / (member.steel.modulus_mpa * self._fibres_second_moment_mm4())
        self.wet_strain = -self.wet_curvature * member.steel.centroid_mm  # at the top of the steel

    def moment_nmm(self, load_n_per_mm: float) -> Array:
        """The applied bending moment in each cell."""
        return self.wet_moment + (load_n_per_mm - self.wet_n_per_mm) * self.unit_moment

    def _fibres_second_moment_mm4(self) -> float:
        """The steel's second moment of area, summed over its fibres so that they balance the wet load exactly."""
        area, first, second = self.steel.moments.sum(axis=0)
        return float(second - first**2 / area)


def crushing_strain(f_ck_mpa: float, lightweight_kg_m3: float | None) -> float:
    """The ultimate strain of concrete, by EN 1992-1-1 Tables 3.1 and 11.3.1."""
    normal = min(CRUSHING_STRAIN, 0.0026 + 0.035 * (max(90 - f_ck_mpa, 0) / 100) ** 4)
    return normal * (0.4 + 0.6 * lightweight_kg_m3 / 2200) if lightweight_kg_m3 else normal


def _cuts(plate: Plate, member: Member) -> Array:
    return np.linspace(0, 1, max(math.ceil(_STEEL_FIBRES * plate.depth_mm / member.steel.h_mm), 2) + 1)


def _cell_edges_mm(half_mm: float, stations_mm: list[float]) -> Array:
    """Every row and point load stands on an edge, since the force or the shear jumps there."""
    stations = sorted({0.0, half_mm, *(round(at, 3) for at in stations_mm if at < half_mm - 1)})
    edges = []
    for start, end in pairwise(stations):
        cells = math.ceil((end - start) / half_mm * _CELLS)
        edges += [start + (end - start) * cell / cells for cell in range(cells)]
    return np.array([*edges, half_mm])
