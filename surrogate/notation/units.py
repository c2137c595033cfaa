"""The units that a header or a cell may name, and US units for results."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

INCH_MM = 25.4
KIP_KN = 4.4482216152605
KSI_MPA = 1000 * KIP_KN / INCH_MM**2
FOOT_M = 0.3048
PCF_KG_M3 = 0.45359237 / FOOT_M**3

_POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(-300, 301)])


class Unit(NamedTuple):
    """``factor`` turns a value into mm, MPa, kN, kg/m³, kN/m or a plain ratio."""

    dimension: str
    factor: float
    us: bool = False


_UNITS = {
    spelling: unit
    for spellings, unit in {
        "mm millimetre millimetres millimeter millimeters 毫米": Unit("length", 1),
        "cm": Unit("length", 10),
        "m": Unit("length", 1000),
        "μm um": Unit("length", 1e-3),
        "in inch inches \" ''": Unit("length", INCH_MM, True),
        "ft feet '": Unit("length", 12 * INCH_MM, True),
        "mpa n/mm2 nmm2 nmm-2 mn/m2": Unit("stress", 1),
        "gpa kn/mm2": Unit("stress", 1000),
        "kn/cm2": Unit("stress", 10),
        "kpa kn/m2 kn_per_m2 knperm2 kn/sqm": Unit("stress", 1e-3),
        "pa n/m2": Unit("stress", 1e-6),
        "kgf/cm2 kg/cm2": Unit("stress", 0.0980665),
        "ksi kip/in2 kips/in2 k/in2": Unit("stress", KSI_MPA, True),
        "psi lb/in2 lbs/in2 lbf/in2 lb/sqin": Unit("stress", KSI_MPA / 1000, True),
        "ksf kip/ft2 kips/ft2 k/ft2": Unit("stress", KSI_MPA / 144, True),
        "psf lb/ft2 lbs/ft2 lbf/ft2 lb/sqft": Unit("stress", KSI_MPA / 144_000, True),
        "kn kn/stud knperstud": Unit("force", 1),
        "n": Unit("force", 1e-3),
        "mn": Unit("force", 1000),
        "kgf": Unit("force", 0.00980665),
        "tf": Unit("force", 9.80665),
        "kip kips k kip/stud kips/stud": Unit("force", KIP_KN, True),
        "lb lbf lbs": Unit("force", KIP_KN / 1000, True),
        "kg/m3 kgm3 kg_m3 kgm-3": Unit("density", 1),
        "t/m3 kg/dm3 g/cm3": Unit("density", 1000),
        "kn/m3": Unit("density", 1000 / 9.80665),
        "pcf lb/ft3 lbs/ft3 lb/cf lb/cuft": Unit("density", PCF_KG_M3, True),
        "kn/m kn_per_m knperm n/mm": Unit("line load", 1),
        "kip/ft kips/ft k/ft klf kip_per_ft": Unit("line load", KIP_KN / FOOT_M, True),
        "lb/ft lbs/ft lbf/ft plf": Unit("line load", KIP_KN / FOOT_M / 1000, True),
        "mm2/m mm2_per_m": Unit("area per length", 1),
        "cm2/m": Unit("area per length", 100),
        "in2/ft in2_per_ft": Unit("area per length", INCH_MM**2 / FOOT_M, True),
        "%": Unit("ratio", 0.01),
    }.items()
    for spelling in spellings.split()
}
# By the end of a column's name: its dimension, its US suffix, and that unit in ours. Longest first.
_SUFFIXES = {
    "_kn_per_mm": ("stiffness", "_kip_per_in", KIP_KN / INCH_MM),
    "_kn_per_m2": ("stress", "_psf", KSI_MPA / 144),
    "_kn_per_m": ("line load", "_kip_per_ft", KIP_KN / FOOT_M),
    "_mm2_per_m": ("area per length", "_in2_per_ft", INCH_MM**2 / FOOT_M),
    "_kg_m3": ("density", "_pcf", PCF_KG_M3),
    # Not every _m and _knm: a user's f_c_m is no length, and root_moment_knm has one name in all units.
    **{f"{name}_m": ("length", f"{name}_ft", FOOT_M) for name in ("span", "spacing", "unbraced")},
    **{f"{end}_knm": ("moment", f"{end}_kip_ft", KIP_KN * FOOT_M) for end in ("_rd", "m_ed", "m_peak")},
    "_mm": ("length", "_in", INCH_MM),
    "_mpa": ("stress", "_ksi", KSI_MPA),
    "_kn": ("force", "_kip", KIP_KN),
    "_ratio": ("ratio", "_ratio", 1.0),
}


def unit_named(text: str) -> Unit | None:
    """The unit that ``text`` spells, with or without brackets."""
    plain = unicodedata.normalize("NFKC", text.replace("″", '"').replace("”", '"')).casefold()
    return _UNITS.get(re.sub(r"[\s()\[\]{}^.]", "", plain))


def dimension_of(column: str) -> str | None:
    """The dimension of one of our columns, which its name states."""
    if unit := own_unit(column):
        return unit.dimension
    return next((entry[0] for suffix, entry in _SUFFIXES.items() if column.endswith(suffix)), None)


def own_unit(column: str) -> Unit | None:
    """The unit of a column such as span_m or live_kn_per_m2, which is not its dimension's usual one."""
    if column.endswith("_m") and not column.endswith("_per_m"):
        return _UNITS["m"]
    return _UNITS["kpa"] if column.endswith("_kn_per_m2") else None


def rounded(values: NDArray[np.float64], digits: int) -> NDArray[np.float64]:
    """Round to so many significant digits. What is not finite becomes NaN."""
    with np.errstate(all="ignore"):
        decimals = np.nan_to_num(digits - 1 - np.floor(np.log10(np.abs(values))))
        scale = _POWERS_OF_TEN[np.clip(decimals, -300, 300).astype(int) + 300]
        return np.round(values * scale) / scale


def to_ours(values: NDArray[np.float64], factor: float) -> NDArray[np.float64]:
    """Convert, to nine digits, so that 0.75 in is 19.05 mm and a value at a limit stays within it."""
    return values if factor == 1 else rounded(values * factor, 9)


def us_column(column: str) -> tuple[str, float]:
    """A column's name in US units, and what to divide its values by."""
    for suffix, (_, us_suffix, factor) in _SUFFIXES.items():
        if column.endswith(suffix):
            return column.removesuffix(suffix) + us_suffix, factor
    return column, 1.0


def to_us(frame: pd.DataFrame) -> pd.DataFrame:
    """Every column whose name ends in one of our units, in inches, ksi and kips."""
    columns = {}
    for column, values in frame.items():
        name, factor = us_column(str(column))
        if factor == 1 or name in frame.columns:
            columns[column] = values
        elif values.dtype.kind in "fiu":
            columns[name] = pd.Series(
                _in_us(values.to_numpy(dtype=float, na_value=np.nan), factor), frame.index
            )
        else:
            unit = str(column).rpartition("_")[2]
            columns[name] = pd.Series(
                [_cell_to_us(v, factor, unit) for v in values], frame.index, dtype=object
            )
    return pd.DataFrame(columns, index=frame.index)


def _in_us(values: NDArray[np.float64], factor: float) -> NDArray[np.float64]:
    """Convert to US units, giving back 0.75 in as it was typed and not as 0.7499999."""
    converted = values / factor
    short = rounded(converted, 7)
    return np.where(np.isclose(to_ours(short, factor), values, rtol=1e-12, atol=0), short, converted)


def _cell_to_us(cell: object, factor: float, unit: str) -> object:
    if isinstance(cell, int | float):
        return float(_in_us(np.array(cell, dtype=float), factor))
    if not isinstance(cell, str) or not re.search(r"\d", cell):
        return cell
    try:
        return " ".join(f"{_in_us(np.array(float(word)), factor):.10g}" for word in cell.split())
    except ValueError:
        return f"{cell} ({unit})"  # text such as ">6" must not pass for inches
