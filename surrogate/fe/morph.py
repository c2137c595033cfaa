"""Bending the grid: circles round each stud, and even spacing far from them."""

from itertools import pairwise

import numpy as np

from surrogate.fe.lines import Array, Stud

_NEAR_MM = 25.0  # from a stud's axis; the grading is left alone here
_FAN_MM = 200.0  # distance over which the grading fades out


def fan_out(
    points: Array, studs_mm: list[tuple[float, float]], wall_lines: list[int], top_level: int
) -> None:
    """Even out the spacing away from the studs, where thin elements would only add mass."""
    offsets = points[:, :, 0, None, :2] - np.array(studs_mm)
    beside = np.clip((abs(offsets[0, :, :, 1]).min(axis=1) - _NEAR_MM) / _FAN_MM, 0, 1)[None, :, None]
    for low, high in pairwise(wall_lines):
        x = points[low : high + 1, :, :, 0]
        x += beside * (np.linspace(x[0], x[-1], len(x)) - x)

    away = np.clip((np.linalg.norm(offsets, axis=-1).min(axis=-1) - _NEAR_MM) / (_FAN_MM / 2), 0, 1)
    z = points[0, 0, : top_level + 1, 2].copy()
    even = z + away[:, :, None] * (np.linspace(0, z[-1], len(z)) - z)
    # Points slide along their own upright line, so a sloping web keeps its shape.
    place = np.interp(even, z, np.arange(len(z)))[..., None]
    below = np.minimum(place.astype(int), top_level - 1)
    lower = np.take_along_axis(points, below, axis=2)
    upper = np.take_along_axis(points, below + 1, axis=2)
    points[:, :, : top_level + 1] = lower + (place - below) * (upper - lower)


def round_off(points: Array, i: int, j: int, centre_mm: tuple[float, float], stud: Stud) -> None:
    """Turn the square rings about the line (i, j) into circles."""
    shank = stud.across // 2
    # The polygon is given the circle's area.
    sector = 2 * np.pi / (4 * stud.across)
    radius_mm = stud.radius_mm * np.sqrt(sector / np.sin(sector))
    reach = shank + stud.around
    for a in range(-reach, reach + 1):
        for b in range(max(-reach, -j), reach + 1):
            ring = max(abs(a), abs(b))
            if ring == 0:
                continue
            outward = max(ring - shank, 0) / stud.around
            along = min(abs(a), abs(b)) / ring
            angle = np.pi / 4 * along * (1 + 0.45 * outward * (1 - along**2))
            cosines = np.array([np.cos(angle), np.sin(angle)])
            direction = np.sign([a, b]) * (cosines if abs(a) >= abs(b) else cosines[::-1])
            if ring < shank:
                roundness = ring / shank
                on_square = np.array([a, b]) / ring
                plan = radius_mm * roundness * (roundness * direction + (1 - roundness) * on_square)
            else:
                plan = (radius_mm + outward * (stud.ring_mm[:, None] - radius_mm)) * direction
            points[i + a, j + b, :, :2] = centre_mm + plan
