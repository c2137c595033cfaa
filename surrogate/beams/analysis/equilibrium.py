"""Half of a composite beam in partial interaction, brought to equilibrium at a given sag.

Slab and steel bend alike and stay plane, but slide on each other. The half span is cut into cells, each with
three unknowns: the strain of the slab and of the steel at the interface, and the curvature. Then

    slip at a row   = the sum, from the row to mid-span, of (slab strain - steel strain) x cell length
    force in a cell = the sum of the rows' forces between the support and the cell

and a cell is in equilibrium when its slab carries that force in compression, its steel carries it in tension,
and both together carry the moment of the load.

The load is an unknown too. What is prescribed is the sag, the area under the deflected half span, so that the
beam can be followed while its load falls. At a given sag equilibrium is a minimum of the energy, and Newton's
method with a line search finds one even where studs soften abruptly.
"""

from typing import NamedTuple

import numpy as np

from surrogate.beams.analysis.laws import Response
from surrogate.beams.analysis.model import Model
from surrogate.beams.member import Array

_TOLERANCE = 1e-5  # of the steel's yield force, and of that times its depth
_ITERATIONS = 60
_HALVINGS = 30
# What the connection's force adds to a cell's three equations, and what each unknown adds to the slip.
_SLIDING = np.array([1.0, -1.0, 0.0])


class NoEquilibrium(ArithmeticError):
    """The iteration did not settle."""


class State(NamedTuple):
    """The beam at one set of strains, in equilibrium or not."""

    strains: Array  # for each cell, since the slab set: slab strain, steel strain, curvature
    load_n_per_mm: float
    slip_mm: Array  # at each row, from the support
    slab: Response
    steel: Response
    rows: Response
    unbalanced: Array  # for each cell: two forces and a moment


class HalfBeam:
    """The equilibrium equations of one ``Model``, and their solution."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._slab = model.slab
        self._steel = model.steel
        self._length_mm = model.length_mm
        self._unit_moment = model.unit_moment
        self._inside = model.inside
        rows = np.arange(len(model.inside))
        self._inner = np.maximum.outer(rows, rows)  # two rows interact through the cells inside the inner one
        self._identity = np.eye(len(rows))
        steel = model.member.steel
        self._allowed = _TOLERANCE * steel.area_mm2 * steel.f_y_mpa * np.array([1.0, 1.0, steel.h_mm])

    def at_rest(self) -> State:
        """The state when the slab has just set, before any composite action."""
        cells = len(self._length_mm)
        slab, steel = (np.zeros((cells, len(fibres.level_mm))) for fibres in (self._slab, self._steel))
        return self._state(
            np.zeros((cells, 3)), self._model.wet_n_per_mm, (slab, steel, np.zeros(len(self._inside)))
        )

    def sag_mm2(self, state: State) -> float:
        """The deflection since the slab set, integrated along the span with the load's pattern as weight."""
        return float(self._length_mm * self._unit_moment @ state.strains[:, 2])

    def deflection_mm(self, state: State) -> float:
        """The total deflection at mid-span, by virtual work."""
        return float(self._length_mm * self._model.x_mm @ (state.strains[:, 2] + self._model.wet_curvature))

    def settle(self, start: State, sag_mm2: float) -> State:
        """Iterate from ``start`` to equilibrium at a prescribed sag. Raises ``NoEquilibrium``."""
        memories = (start.slab.memory, start.steel.memory, start.rows.memory)
        change, load = self._newton(start, sag_mm2 - self.sag_mm2(start), softening=False)
        state = self._state(start.strains + change, load, memories)
        for _ in range(_ITERATIONS):
            if (np.abs(state.unbalanced) < self._allowed).all():
                return state
            change, load = self._newton(state, 0.0, softening=True)
            if self._energy_slope(state, change) >= 0:
                # Softening studs turn this step uphill in energy. With their negative slopes as zero, it descends.
                change, load = self._newton(state, 0.0, softening=False)
            state = self._downhill(state, change, load, memories)
        raise NoEquilibrium

    def _state(self, strains: Array, load: float, memories: tuple[Array, Array, Array]) -> State:
        model = self._model
        slip_mm = self._inside @ (self._length_mm * (strains @ _SLIDING))
        slab = self._slab.respond(strains[:, 0], strains[:, 2], memories[0])
        steel = self._steel.respond(
            strains[:, 1] + model.wet_strain, strains[:, 2] + model.wet_curvature, memories[1]
        )
        rows = model.rows(slip_mm, memories[2])
        force_n = rows.value @ self._inside
        in_slab = slab.value @ self._slab.moments
        in_steel = steel.value @ self._steel.moments
        moment = in_slab[:, 1] + in_steel[:, 1] - model.moment_nmm(load)
        unbalanced = np.column_stack([in_slab[:, 0] + force_n, in_steel[:, 0] - force_n, moment])
        return State(strains, load, slip_mm, slab, steel, rows, unbalanced)

    def _newton(self, state: State, more_sag_mm2: float, softening: bool) -> tuple[Array, float]:
        """The change of the strains, and the load, that one Newton step gives on the tangent stiffness.

        Each cell's strains are eliminated, which leaves one equation for each row and one for the sag.
        """
        slab = state.slab.slope @ self._slab.moments
        steel = state.steel.slope @ self._steel.moments
        stiffness = np.zeros((len(slab), 3, 3))
        stiffness[:, 0, 0] = slab[:, 0]
        stiffness[:, 1, 1] = steel[:, 0]
        stiffness[:, 0, 2] = stiffness[:, 2, 0] = slab[:, 1]
        stiffness[:, 1, 2] = stiffness[:, 2, 1] = steel[:, 1]
        stiffness[:, 2, 2] = slab[:, 2] + steel[:, 2]
        # The strains that follow from the unbalance, from a unit of connection force and from a unit of load.
        causes = np.zeros_like(stiffness)
        causes[:, :, 0] = -state.unbalanced
        causes[:, :, 1] = -_SLIDING
        causes[:, 2, 2] = self._unit_moment
        effects = np.linalg.solve(stiffness, causes)
        sliding = self._length_mm[:, None] * (effects[:, 0] - effects[:, 1])
        sagging = (self._length_mm * self._unit_moment)[:, None] * effects[:, 2]

        slopes = state.rows.slope if softening else np.maximum(state.rows.slope, 0.0)
        rows = len(slopes)
        slips = self._inside @ sliding
        matrix = np.empty((rows + 1, rows + 1))
        matrix[:rows, :rows] = self._identity - slopes[:, None] * slips[:, 1][self._inner]
        matrix[:rows, rows] = -slopes * slips[:, 2]
        matrix[rows, :rows] = self._inside @ sagging[:, 1]
        matrix[rows, rows] = sagging[:, 2].sum()
        answer = np.linalg.solve(matrix, np.append(slopes * slips[:, 0], more_sag_mm2 - sagging[:, 0].sum()))
        more_force = answer[:rows] @ self._inside
        change = effects[:, :, 0] + more_force[:, None] * effects[:, :, 1] + answer[rows] * effects[:, :, 2]
        return change, state.load_n_per_mm + float(answer[rows])

    def _energy_slope(self, state: State, change: Array) -> float:
        return float(self._length_mm @ (state.unbalanced * change).sum(axis=1))

    def _downhill(
        self, state: State, change: Array, load: float, memories: tuple[Array, Array, Array]
    ) -> State:
        """Line search along ``change``: take the full step, or bisect to near where the energy is least."""
        flat = 0.3 * abs(self._energy_slope(state, change))
        short = 0.0
        far = share = 1.0
        for _ in range(_HALVINGS):
            trial = self._state(state.strains + share * change, load, memories)
            slope = self._energy_slope(trial, change)
            if slope > flat:
                far = share
            elif slope < -flat and share < 1:
                short = share
            else:
                break
            share = (short + far) / 2
        return trial
