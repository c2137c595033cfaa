"""The quantities in one of our own sentences, in US units."""

import re

from surrogate.beams.checks.working import figures
from surrogate.notation.units import FOOT_M, INCH_MM, KIP_KN, KSI_MPA, PCF_KG_M3

# Each unit's US counterpart, and that one's size in ours. Longer spellings come first.
_US = {
    "mm²/m": ("in²/ft", INCH_MM**2 / FOOT_M),
    "mm²": ("in²", INCH_MM**2),
    "mm": ("in", INCH_MM),
    "cm⁴": ("in⁴", (INCH_MM / 10) ** 4),
    "MPa": ("ksi", KSI_MPA),
    "kNm": ("kip·ft", KIP_KN * FOOT_M),
    "kN/m²": ("psf", KIP_KN / 1000 / FOOT_M**2),
    "kN/m": ("kip/ft", KIP_KN / FOOT_M),
    "kN": ("kips", KIP_KN),
    "kg/m³": ("pcf", PCF_KG_M3),
    "m": ("ft", FOOT_M),
}
_NUMBER = r"\d+(?:\.\d+)?(?:e-?\d+)?"
_QUANTITY = re.compile(rf"(?<![\w.])(?:({_NUMBER}) to )?({_NUMBER}) ({'|'.join(_US)})(?![\w/²])")


def converted(text: str, us_units: bool) -> str:
    """``text`` as it is, or with each number that has a unit converted."""

    def in_us(found: re.Match[str]) -> str:
        unit, size = _US[found[3]]
        numbers = (figures(float(f"{float(number) / size:.3g}")) for number in found.groups()[:2] if number)
        return f"{' to '.join(numbers)} {unit}"

    return _QUANTITY.sub(in_us, text) if us_units else text
