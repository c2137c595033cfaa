"""Frames of an analysis as files for ParaView."""

import json
from pathlib import Path

import meshio
import numpy as np

from surrogate.atomic import replacing, write_text
from surrogate.fe.analysis import Result

_VTK_CORNERS = [0, 1, 3, 2, 4, 5, 7, 6]


def write_frames(result: Result, folder: Path) -> None:
    """One .vtu per frame, and a series file whose time is the slip. Parts: 0 concrete, 1 stud, 2 deck."""
    elements = result.model.system.elements
    points = result.model.system.nodes.coordinates[:, :3]
    cells = [
        ("hexahedron", elements.concrete.connectivity()[:, _VTK_CORNERS]),
        ("hexahedron", elements.steel.connectivity()[:, _VTK_CORNERS]),
    ]
    if elements.membranes.size:
        cells.append(("triangle", elements.membranes.connectivity()))
    series = []
    for number, frame in enumerate(result.frames):
        by_part = {
            "part": {part: np.full(len(nodes), part) for part, (_, nodes) in enumerate(cells)},
            "crack_mm": {0: frame.crack_mm},
            "crushing_strain": {0: frame.crushing_strain},
            "plastic_strain": {1: frame.stud_plastic_strain},
            "broken": {0: frame.cracked, 1: frame.stud_broken, 2: frame.sheet_torn},
        }
        cell_data = {
            name: [
                np.asarray(values.get(part, np.zeros(len(nodes))), np.float32)
                for part, (_, nodes) in enumerate(cells)
            ]
            for name, values in by_part.items()
        }
        name = f"frame-{number:03d}.vtu"
        with replacing(folder / name) as draft:
            meshio.write(
                draft, meshio.Mesh(points, cells, {"displacement_mm": frame.displacement_mm}, cell_data)
            )
        series.append({"name": name, "time": frame.slip_mm})
    write_text(
        folder / "frames.vtu.series", json.dumps({"file-series-version": "1.0", "files": series}, indent=1)
    )
