"""Vectors and tensors as tuples, which live in registers inside a kernel."""

from surrogate.fe.jit import HALF, ONE, THIRD, ZERO, f32, inline

Vec = tuple[float, float, float]
Mat = tuple[Vec, Vec, Vec]  # by columns
Sym = tuple[Vec, Vec]  # (xx, yy, zz) and (yz, zx, xy), as tensor components


@inline
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inline
def add(a: Vec, b: Vec) -> Vec:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inline
def sub(a: Vec, b: Vec) -> Vec:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline
def scale(a: Vec, factor: float) -> Vec:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inline
def add_scaled(a: Vec, b: Vec, factor: float) -> Vec:
    return a[0] + b[0] * factor, a[1] + b[1] * factor, a[2] + b[2] * factor


@inline
def shift(a: Vec, amount: float) -> Vec:
    return a[0] + amount, a[1] + amount, a[2] + amount


@inline
def times(a: Vec, b: Vec) -> Vec:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@inline
def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Vec, b: Vec) -> Vec:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def apply(m: Mat, a: Vec) -> Vec:
    return add_scaled(add_scaled(scale(m[0], a[0]), m[1], a[1]), m[2], a[2])


@inline
def product(m: Mat, n: Mat) -> Mat:
    return apply(m, n[0]), apply(m, n[1]), apply(m, n[2])


@inline
def transpose(m: Mat) -> Mat:
    return (m[0][0], m[1][0], m[2][0]), (m[0][1], m[1][1], m[2][1]), (m[0][2], m[1][2], m[2][2])


@inline
def add_outer(m: Mat, a: Vec, b: Vec) -> Mat:
    return add_scaled(m[0], a, b[0]), add_scaled(m[1], a, b[1]), add_scaled(m[2], a, b[2])


@inline
def symmetric_part(m: Mat) -> Sym:
    shear = (m[1][2] + m[2][1], m[0][2] + m[2][0], m[0][1] + m[1][0])
    return (m[0][0], m[1][1], m[2][2]), scale(shear, HALF)


@inline
def as_matrix(s: Sym, factor: float) -> Mat:
    normal = scale(s[0], factor)
    shear = scale(s[1], factor)
    return (normal[0], shear[2], shear[1]), (shear[2], normal[1], shear[0]), (shear[1], shear[0], normal[2])


@inline
def contract(a: Sym, b: Sym) -> float:
    return dot(a[0], b[0]) + f32(2) * dot(a[1], b[1])


@inline
def elastic_trial(stress: Sym, strain: Sym, shear_mpa: float, bulk_mpa: float) -> tuple[Sym, float]:
    """The deviator and the pressure after an elastic strain increment."""
    normal = add_scaled(stress[0], strain[0], f32(2) * shear_mpa)
    ones = (ONE, ONE, ONE)
    deviator = shift(normal, -THIRD * dot(normal, ones)), add_scaled(stress[1], strain[1], f32(2) * shear_mpa)
    return deviator, ZERO - THIRD * dot(stress[0], ones) - bulk_mpa * dot(strain[0], ones)


@inline
def from_deviator(deviator: Sym, factor: float, pressure: float) -> Sym:
    return shift(scale(deviator[0], factor), -pressure), scale(deviator[1], factor)
