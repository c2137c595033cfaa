import numpy as np
import pytest

from surrogate.fe import concrete, sheet, solids, steel, stepping
from surrogate.fe.jit import f32
from surrogate.fe.settings import Constants


class Bench:
    """Small models on a box of nodes. Node 0 is the solver's idle node, so the box starts at 1."""

    def __init__(
        self,
        size_mm,
        cells=(1, 1, 1),
        f_y_mpa=400,
        f_u_mpa=500,
        fracture_mm=1e6,
        tear_mm=1e6,
        density_kg_m3=2400,
    ):
        axes = [np.linspace(0, size, count + 1) for size, count in zip(size_mm, cells, strict=True)]
        box = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        self.points = np.vstack([np.full(3, -1.0), box.reshape(-1, 3)])
        self.index = 1 + np.arange(box[..., 0].size).reshape(box.shape[:3])
        self.supports = stepping.Supports.none(len(self.points))
        self.held = self.supports.held
        self.drive = self.supports.drive
        self.materials = stepping.Materials(
            concrete.concrete(30, density_kg_m3, Constants()),
            steel.steel(f_y_mpa, f_u_mpa, fracture_mm, 2.0),
            sheet.Sheet(f32(f_y_mpa), f32(tear_mm)),
        )

    def at(self, axis, position_mm):
        return np.isclose(self.points[:, axis], position_mm)

    def hold_three_faces(self):
        for axis in range(3):
            self.held[self.at(axis, 0), axis] = True

    def solid(self, material):
        ends = (slice(None, -1), slice(1, None))
        cells = np.stack(
            [self.index[ends[c & 1], ends[c >> 1 & 1], ends[c >> 2]].ravel() for c in range(8)], 1
        )
        if material == "steel":
            return {"steel": solids.steel_group(cells, self.points)}
        return {"concrete": solids.concrete_group(cells, self.points, self.materials.concrete)}

    def plate(self, t_mm):
        i = self.index[:, :, 0]
        a, b, c, d = (corner.ravel() for corner in (i[:-1, :-1], i[1:, :-1], i[1:, 1:], i[:-1, 1:]))
        triangles = np.concatenate([np.stack([a, b, c], 1), np.stack([c, d, a], 1)])
        return {
            "membranes": sheet.membrane_group(triangles, self.points, t_mm),
            "hinges": sheet.hinge_group(triangles, self.points, t_mm, self.materials.sheet.f_y_mpa),
        }

    def push(self, parts, travel_mm, steps=20_000, damping=0.1):
        """Drive smoothly from rest to rest. Returns the force after each step, and keeps the system."""
        self.system = stepping.assemble(self.points, parts, self.materials, self.supports, damping)
        self.travel_mm = travel_mm * np.sin(np.linspace(0, np.pi / 2, steps + 1)) ** 2
        return self.system.advance(np.diff(self.travel_mm))


@pytest.fixture
def bench():
    return Bench
