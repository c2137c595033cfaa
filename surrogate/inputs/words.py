"""A schedule's words for our inputs: "strong", "20 ga", "2 per rib", "4000 psi LW", yes and no."""

import math
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from surrogate.inputs.decks import GAUGE, GAUGES_MM
from surrogate.inputs.fields import CHOICES, INPUTS, YES_OR_NO
from surrogate.notation import signs
from surrogate.notation.column import text_of
from surrogate.notation.numbers import Numbers, Unreadable, is_error, is_fraction, is_missing
from surrogate.notation.units import Unit, unit_named

_UMLAUTS_SPELT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_UMLAUTS_DROPPED = str.maketrans("äöü", "aou")
_SIGNS = {"⊥": "perpendicular", "∥": "parallel", "||": "parallel", "//": "parallel"}
_WORDS = {
    name: {text: word.synonyms for text, word in declared.words.items()} for name, declared in INPUTS.items()
} | {
    "failure": {
        "stud_shear": "studshearing shankshear shankshearing studfracture studfailure stud ss",
        "concrete_cone": "cone conefailure concreteconefailure concretepullout pullout",
        "rib_punching": "punching rp",
        "concrete_crushing": "crushing",
    },
}
_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1", "1.0", "ja", "是"), "yes") | dict.fromkeys(
    ("no", "n", "false", "0", "0.0", "nein", "否"), "no"
)
STRENGTH_CLASS = re.compile(r"(L?)C ?([0-9]{1,3})(?: ?/ ?([0-9]{1,3}))?", re.IGNORECASE)
_AUSTRALIAN_CLASS = re.compile(r"N ?(20|25|32|40|50)")  # of AS 1379, on cylinders
_WEIGHT = re.compile(r"(?<![a-z])(?:[nl]wc?|(?:normal|light)[ -]?(?:weight|wt))(?![a-z])", re.IGNORECASE)
_COUNT = re.compile(
    r"((?:in )?\w+?) ?(?:no\.?|nr\.?|x|个|颗)? ?(?:studs?|dübel)? ?"
    r"(?:(?:per|/|je|pro|in each|each) ?(?:rib|trough|flute|pan|row|rippe|肋))?"
)
_COUNTS = {"1": 1, "one": 1, "single": 1, "singles": 1, "3": 3, "three": 3, "triple": 3}
_COUNTS |= dict.fromkeys(("2", "two", "pair", "pairs", "in pairs", "double", "twin"), 2)
DIAMETER_BY_HEIGHT = re.compile(r"([0-9.¼½¾⅝⅞][^x×*]*?) ?[x×*] ?([0-9].*)", re.IGNORECASE)
# What a schedule writes around a stud's two sizes. SD is the stud's symbol in ISO 13918.
_DRESSING = re.compile(
    r"[øφ⌀]|^(sd[12]?\b|sd|kbd?|m|d)[ -]*(?=[0-9øφ⌀])|(?<![a-z])(dia|diam|long|lg|law|headed|shear|studs?)\b\.?",
    re.IGNORECASE,
)
# A stud is sold by its length before welding, which burns off about 5 mm.
BURN_OFF_MM = 12.0
_RIB_ANGLES = {"90": "across", "90°": "across", "0°": "along"}


def squeezed(text: str) -> str:
    """A text reduced to its letters and digits, in lower case, for matching."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def spellings(word: str) -> set[str]:
    """The ``squeezed`` forms of a word: as it is, and as typed on a keyboard without umlauts."""
    key = squeezed(word)
    return {key, key.translate(_UMLAUTS_SPELT), key.translate(_UMLAUTS_DROPPED)}


def word_spellings(words: Mapping[str, str]) -> dict[str, str]:
    """Each word under all the spellings of itself and of its synonyms."""
    return {
        key: word
        for word, others in words.items()
        for text in (word, *others.split())
        for key in spellings(text)
    }


_SPELLINGS = {column: word_spellings(words) for column, words in _WORDS.items()}


def word(cell: object, column: str) -> str | None:
    """Our word for a cell, or its own text if we have none."""
    text = text_of(cell)
    if is_missing(cell) or is_error(cell):
        return text if is_error(cell) else None
    if column in YES_OR_NO:
        return yes_or_no(text) or text
    return _SPELLINGS[column].get(_SIGNS.get(text) or squeezed(text), text)


def yes_or_no(cell: object) -> str | None:
    """Read a cell as a yes or a no, in any of the spellings that we know. None if it is neither."""
    return _YES_OR_NO.get(text_of(cell).casefold())


def is_none(cell: object, column: str) -> bool:
    """Whether a cell says "none" where that means 0, and not an empty cell."""
    return column in ("mesh_layers", "normal_load_ratio") and text_of(cell).casefold() == "none"


def value_said(cell: object, column: str, unit: Unit | None, numbers: Numbers) -> float | None:
    """As ``number_said``, and also a diameter such as Ø19 or 3/4" dia."""
    if column != "d_mm":
        return number_said(cell, column)
    bare = undressed(cell)
    try:
        unit = unit or (unit_named("in") if is_fraction(bare) else None)
        return numbers.quantity(bare, "length", unit) if bare else None
    except Unreadable:
        return None


def number_said(cell: object, column: str) -> float | None:
    """The number, in our units, that a cell's words stand for in this column."""
    text = text_of(cell).casefold()
    if column == "t_mm" and (gauge := GAUGE.fullmatch(text)):
        return GAUGES_MM.get(int(gauge[1]))
    if column == "n_r" and (count := _COUNT.fullmatch(text)):
        return _COUNTS.get(count[1])
    return math.nan if column == "s_long_mm" and text in ("wide", "inf") else None


def choice(cell: object, column: str, header: str = "") -> str | None:
    """Our word for a cell, or its own text if we have none. Under "Lightweight?", yes and no serve."""
    said = word(cell, column)
    choices = CHOICES.get(column, ())
    if said is None or said in choices:
        return said
    if (answer := yes_or_no(cell)) and (asked := _asked(header, column)):
        return asked if answer == "yes" else next(other for other in choices if other != asked)
    if column == "concrete_type":
        return weight_and_strength(said)[0] or ("normal" if STRENGTH_CLASS.fullmatch(said) else said)
    return _RIB_ANGLES.get(said, said) if column == "ribs" else said


def _asked(header: str, column: str) -> str | None:
    """The word that "yes" means under a header that asks a question, such as "Lightweight?"."""
    kind = next(
        (kind for kind in (signs.LIGHTWEIGHT, signs.RIBS, signs.HOLES) if kind.column == column), None
    )
    if kind is None:
        return None
    default, other = CHOICES[column]
    name = signs.plain(header)
    names_default = bool(signs.DEFAULT_AS_QUESTION[column].search(name))
    names_other = any(kind.word.fullmatch(word) for word in re.findall(r"\w+", name)) or kind.phrase.search(
        name
    )
    if names_default == bool(names_other):
        return None
    return default if names_default else other


def weight_and_strength(text: str) -> tuple[str | None, str]:
    """The concrete's type, if a cell such as "4000 psi LW" or "LC30/33" states it, and the strength's text."""
    weight = _WEIGHT.search(text)
    strength = text.replace(weight[0], " ").strip(" ,;()-") if weight else text
    grade = STRENGTH_CLASS.fullmatch(strength)
    if grade and grade[1]:
        return "lightweight", strength
    # "NW or LW" and "not lightweight" state nothing.
    if weight and (grade or not strength or strength[0].isdigit()):
        return ("normal" if weight[0][0] in "nN" else "lightweight"), strength
    return None, text


class Strength(NamedTuple):
    """What a concrete's strength says when it is not a plain number."""

    concrete_type: str | None
    mpa: float = math.nan
    is_class: bool = False  # C30/37, whose first number is f_ck
    is_grade: bool = False  # C30, which may be either number of a class


def strength_said(text: str, unit: Unit | None, numbers: Numbers) -> Strength:
    """Read C30/37, LC30/33, N32 or 4000 psi LW. Its ``mpa`` is NaN if it is none of them."""
    concrete_type, strength = weight_and_strength(text)
    if australian := _AUSTRALIAN_CLASS.fullmatch(strength):
        return Strength(concrete_type, int(australian[1]), is_class=True)
    if grade := STRENGTH_CLASS.fullmatch(strength):
        first = int(grade[2])
        if not grade[3]:
            return Strength(concrete_type, first, is_grade=True)
        # Cubes are about 10 % stronger than cylinders in lightweight concrete, and 25 % in normal.
        low, high = (1.05, 1.15) if grade[1] else (1.1, 1.35)
        is_class = low * first < int(grade[3]) < high * first
        return Strength(concrete_type, first, is_class=True) if is_class else Strength(None)
    try:
        return Strength(concrete_type, numbers.quantity(strength, "stress", unit))
    except Unreadable:
        return Strength(None)


def undressed(cell: object) -> str:
    """Strip the words and signs from around a stud's size, leaving such as 19x100."""
    return " ".join(_DRESSING.sub(" ", text_of(cell)[:60]).split())


def is_stud_size(cell: object) -> bool:
    """Whether a cell gives a stud's diameter and height, such as 19x100."""
    return bool(DIAMETER_BY_HEIGHT.fullmatch(undressed(cell)))


def size_said(cell: object, unit: Unit | None, numbers: Numbers) -> tuple[float, float]:
    """The diameter and the height in mm of a stud such as 19x100, or NaN."""
    if size := DIAMETER_BY_HEIGHT.fullmatch(undressed(cell)):
        # In 3/4 x 4 in, the last unit serves both.
        last = re.sub(r"^[0-9 ./,¼½¾-]+", "", size[2]) if size[1][-1].isnumeric() else ""
        both = unit or (unit_named("in") if is_fraction(size[1].rstrip('"″”')) else None)
        with suppress(Unreadable):
            return numbers.quantity(size[1] + last, "length", both), numbers.quantity(size[2], "length", both)
    return math.nan, math.nan
