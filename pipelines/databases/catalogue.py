"""Each workbook's DOI, known columns and published statistics.

All of it is second-hand, from the notes of a study that read the files
(github.com/Johnsonlijian/structural-ml-validation-target-mismatch).
"""

from collections.abc import Mapping
from dataclasses import dataclass

from surrogate.evidence.repeats import DECK, SOLID_LIGHTWEIGHT, SOLID_NORMAL


@dataclass(frozen=True)
class EquationCheck:
    """Test / predicted by the authors' equation, for one or two studs and a normal load of 0.2 or less."""

    tests: int
    mean: float
    cov: float
    least: float
    most: float


@dataclass(frozen=True)
class Database:
    """One published workbook, and the figures that a correct reading of it reproduces."""

    name: str
    doi: str
    zip_sha256: str
    tests: int
    letters: Mapping[str, str]  # the column of each quantity whose place is known
    load_range_kn: tuple[float, float] | None = None
    tests_without_f_cm: int = 0
    equation: EquationCheck | None = None

    @property
    def credit(self) -> str:
        return f"Adapted from Degtyarev and Hicks's database, doi {self.doi}, CC BY 4.0"


DATABASES = {
    SOLID_NORMAL: Database(
        SOLID_NORMAL,
        "10.17632/rfrw3z4hs7.2",
        "9a62db392a6b86a09c0f0a7a719508049bc5ce11a2aca09ad9dd8faa5bdc2957",
        tests=242,
        letters={"q_m_kn": "E", "f_c_mpa": "G", "f_u_mpa": "N", "d_mm": "O", "h_sc_mm": "S"},
        load_range_kn=(61.83, 318.90),
    ),
    SOLID_LIGHTWEIGHT: Database(
        SOLID_LIGHTWEIGHT,
        "10.17632/xtg3w85hdr.1",
        "046ee5410a98c512aca413467a3a2da995bd8a25cec5f3d256a5c4fd0252091b",
        tests=90,
        letters={"q_m_kn": "E", "f_c_mpa": "G", "f_u_mpa": "O", "d_mm": "P", "h_sc_mm": "T"},
    ),
    DECK: Database(
        DECK,
        "10.17632/nfmhnzbfy9.2",
        "7f428f8a696e986b940bbd89594276e0c6d148d6ca3ec602f64298d80b0f2787",
        tests=464,
        letters={
            "q_m_kn": "E",
            "f_c_mpa": "Z",
            "e_cm_mpa": "AF",
            "f_u_mpa": "AG",
            "d_mm": "AI",
            "h_sc_mm": "AM",
        },
        load_range_kn=(35.00, 130.00),
        tests_without_f_cm=26,
        equation=EquationCheck(tests=452, mean=1.007, cov=0.166, least=0.52, most=1.66),
    ),
}
