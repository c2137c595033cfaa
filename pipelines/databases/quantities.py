"""The quantities that we read from a workbook: their headers, units, words and usual sizes.

Only the headers of the load, f_cm, E_cm, f_u, d and h_sc are known. The others are the symbols in the
authors' paper and application (github.com/vitdegtyarev/Studs_in_Deck_Slabs), and their likely spellings.
"""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from surrogate.evidence.repeats import DECK, SOLID_LIGHTWEIGHT, SOLID_NORMAL

# Each unit, as ``plain`` spells it, with its size in ours. No unit means ours.
_LENGTH = {"": 1.0, "mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
_STRESS = {"": 1.0, "mpa": 1.0, "n/mm2": 1.0, "gpa": 1000.0, "ksi": 6.894757, "psi": 0.006894757}
_FORCE = {"": 1.0, "kn": 1.0, "n": 0.001, "kip": 4.448222, "kips": 4.448222}
_DENSITY = {"": 1.0, "kg/m3": 1.0, "kn/m3": 101.972, "t/m3": 1000.0, "pcf": 16.01846, "lb/ft3": 16.01846}
_RATIO = {"": 1.0, "%": 0.01}


@dataclass(frozen=True)
class Quantity:
    """One column that we look for. It holds numbers in one of ``units``, or one of ``words``."""

    meaning: str
    headers: str = ""  # a pattern for the header without its unit; with none, only --map finds it
    units: Mapping[str, float] = field(default_factory=dict)
    usual: tuple[float, float] = (0.0, float("inf"))  # where the column's median lies
    words: Mapping[str, str] = field(default_factory=dict)  # ours, and a pattern for theirs


QUANTITIES = {
    "q_m_kn": Quantity("resistance per stud, Pem", "pem", _FORCE, (30, 250)),
    "f_c_mpa": Quantity("mean cylinder strength, fcm", "fcm", _STRESS, (15, 80)),
    "f_u_mpa": Quantity("stud's tensile strength, fum", "fum", _STRESS, (350, 700)),
    "d_mm": Quantity("shank diameter, dm", "dm", _LENGTH, (12, 26)),
    "h_sc_mm": Quantity("stud height after welding, hm or hscm", "hscm|hm", _LENGTH, (60, 200)),
    "e_cm_mpa": Quantity("concrete's modulus, Ecm", "ecm", _STRESS, (10_000, 50_000)),
    "density_kg_m3": Quantity(
        "concrete's density",
        r"(concrete)?(density|unitweight)\w{0,4}|(ρ|rho)[cm]*|wc",
        _DENSITY,
        (1200, 2600),
    ),
    "concrete_type": Quantity(
        "normal-weight or lightweight concrete",
        "concretetype|typeofconcrete|concreteweight",
        words={"normal": "nwc?|nc|normal.*", "lightweight": "lwa?c?|lc|light.*"},
    ),
    "h_p_mm": Quantity("deck height without a rib on its crest, hpn", "hpnm?", _LENGTH, (38, 136)),
    "b_top_mm": Quantity("concrete rib's width at its top, btop", "btopm?", _LENGTH, (63, 240)),
    "b_bot_mm": Quantity("concrete rib's width at its bottom, bbot", "bbot(tom)?m?", _LENGTH, (40, 160)),
    "t_mm": Quantity("sheet thickness, t", "tm?|(deck|sheet)thicknesst?", _LENGTH, (0.6, 1.6)),
    "e_t_mm": Quantity("rib's top corner to the nearest stud's centre, et", "etm?", _LENGTH, (23, 154)),
    "n_r": Quantity("studs in a rib, nr", "nr|(numberof)?studsperrib(nr)?", {"": 1.0}, (1, 2)),
    "s_x_mm": Quantity("spacing in a rib along the beam, sx", "sxm?", _LENGTH, (30, 130)),
    "s_y_mm": Quantity("spacing in a rib across the beam, sy", "sym?", _LENGTH, (40, 200)),
    "normal_load_ratio": Quantity(
        "normal load over shear",
        r"nnorm.*|n/[vp](em)?|.*normal(load|force).*",
        _RATIO,
        (0.02, 0.3),
    ),
    "slab": Quantity(
        "Trapezoidal or Re-entrant",
        "(deck|decking|profile|sheeting)(type|shape)",
        words={"trapezoidal": "t|trap.*|open.*", "reentrant": "r|reent.*|dovetail.*"},
    ),
    "welding": Quantity(
        "Through-deck or Through-holes",
        "(stud)?weld(ing)?(type|method)?|sw",
        words={"holes": "th|h|.*holes?|prepunched", "through_deck": "tdw?|.*thr(ough|u)(the)?(deck|sheet).*"},
    ),
    "position": Quantity(
        "stud's side of the trough, which only checks et",
        "(stud)?position",
        words={"F": "f|favou?rable|strong", "U": "u|unfavou?rable|weak", "other": ".*"},
    ),
    # Nothing says that the workbooks hold these, or under what header.
    "f_cube_mpa": Quantity("mean cube strength, for tests without fcm", "", _STRESS, (15, 100)),
    "f_y_mpa": Quantity("stud's yield strength", "", _STRESS, (250, 650)),
    "deck_f_y_mpa": Quantity("sheet's yield strength", "", _STRESS, (200, 700)),
    "slab_depth_mm": Quantity("overall slab depth", "", _LENGTH, (80, 400)),
    "slab_width_mm": Quantity("slab width", "", _LENGTH, (200, 2000)),
    "s_m_mm": Quantity("slip at the peak", "", _LENGTH, (0.5, 20)),
    "s_u90_mm": Quantity("slip at 0.9 of the peak, falling", "", _LENGTH, (1, 30)),
}

_STUD = ("q_m_kn", "f_c_mpa", "f_u_mpa", "d_mm", "h_sc_mm")
_RIB = ("h_p_mm", "b_top_mm", "b_bot_mm", "t_mm", "e_t_mm", "n_r", "s_x_mm", "s_y_mm")
_SOLID_EXTRAS = ("f_cube_mpa", "f_y_mpa", "slab_depth_mm", "slab_width_mm", "s_m_mm", "s_u90_mm")
_SOLID_BY_MAP = (*_SOLID_EXTRAS, "n_r", "s_y_mm", "normal_load_ratio")


@dataclass(frozen=True)
class Wanted:
    """The quantities to look for in one workbook, grouped by what happens if a column is not found."""

    required: tuple[str, ...]  # nothing can be imported
    expected: tuple[str, ...]  # a mismatch, because a default would stand in for a fact
    optional: tuple[str, ...]
    by_map: tuple[str, ...]  # never looked for, because a header like ours may mean something else there

    @property
    def sought(self) -> tuple[str, ...]:
        return (*self.required, *self.expected, *self.optional)


WANTED = {
    SOLID_NORMAL: Wanted(_STUD, (), (), (*_SOLID_BY_MAP, "density_kg_m3")),
    SOLID_LIGHTWEIGHT: Wanted(_STUD, ("density_kg_m3",), (), _SOLID_BY_MAP),
    DECK: Wanted(
        (*_STUD, *_RIB),
        ("normal_load_ratio", "welding"),
        ("slab", "position", "concrete_type", "density_kg_m3", "e_cm_mpa"),
        (*_SOLID_EXTRAS, "deck_f_y_mpa"),
    ),
}


def plain(words: str) -> str:
    """Text without its case, spaces, punctuation, subscripts and superscripts."""
    return re.sub(r"[^\w/%]|_", "", unicodedata.normalize("NFKC", words).casefold())


def our_word(quantity: Quantity, theirs: str) -> str | None:
    """Our word for a cell, or None if it is none that we know."""
    return next((ours for ours, form in quantity.words.items() if re.fullmatch(form, plain(theirs))), None)
