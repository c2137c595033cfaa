"""The nominal yield strength of a steel grade."""

import re

from surrogate.notation.units import KSI_MPA

EXAMPLES = "S235, S275, S355, S460, A36, A992, A572-50, 350W, 300PLUS, Q355"
THICK_FLANGE_MM = 40  # beyond it, EN 1993-1-1 Table 3.1 lowers f_y
_THICK_MPA = {235: 215, 275: 255, 355: 335, 420: 390, 450: 410, 460: 430}
_EUROPEAN = re.compile(r"(?:EN10025\d?)?S?(235|275|355|420|450|460)(?:J[R0O2]|K2|NL?|ML?|W|AR)*")
_AMERICAN = re.compile(
    r"(?:ASTM)?(?:A(?:572|992|913|529|709|588)M?)?(?:GRADE|GR)?(36|42|50|55|60|65|70)(?:KSI|W)?"
)
_NAMED_KSI = {"A36": 36, "A992": 50, "A992M": 50, "A588": 50}
_NAMED_MPA = {"300W": 300, "350W": 350, "345WM": 345, "ST37": 235, "ST52": 355}
# The greatest flange thickness in mm for each strength in MPa: AS/NZS 3679.1, GB/T 700 and GB/T 1591.
_BY_THICKNESS: dict[str, dict[float, float]] = {
    r"300PLUS|(?:GRADE|GR)?300": {10.99: 320, 17: 300, 130: 280},
    r"Q235[A-D]?": {16: 235, 40: 225, 100: 215},
    r"Q345[A-E]?": {16: 345, 40: 335, 63: 325},
    r"Q355[A-E]?": {16: 355, 40: 345, 63: 335},
}


def yield_mpa(grade: str, t_f_mm: float) -> float | None:
    """f_y of ``grade`` in a flange this thick, or None where it is not known."""
    text = _plain(grade)
    if european := _EUROPEAN.fullmatch(text):
        nominal = int(european[1])
        return nominal if t_f_mm <= THICK_FLANGE_MM else _THICK_MPA[nominal] if t_f_mm <= 80 else None
    if american := _AMERICAN.fullmatch(text):
        return int(american[1]) * KSI_MPA
    if ksi := _NAMED_KSI.get(text.removeprefix("ASTM")):
        return ksi * KSI_MPA
    for pattern, strengths in _BY_THICKNESS.items():
        if re.fullmatch(pattern, text):
            return next((mpa for most_mm, mpa in strengths.items() if t_f_mm <= most_mm), None)
    return _NAMED_MPA.get(text)


def is_european(grade: str) -> bool:
    return bool(_EUROPEAN.fullmatch(_plain(grade)))


def _plain(grade: str) -> str:
    return re.sub(r"[\W_]", "", grade.upper().removesuffix(".0"))
