"""The deck catalogue: a profile's name stands for its sizes."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from surrogate.errors import InputError, Problem

DeckInputs = Mapping[str, float | str]

# What a profile can fix. Where the studs stand in it, and how they are welded, is the connection's.
DECK_INPUTS = ("slab", "h_p_mm", "b_0_mm", "t_mm", "b_top_mm", "b_bot_mm", "deck_f_y_mpa", "stiffener")
SIZES = ("h_p_mm", "b_0_mm", "t_mm")  # those that every deck needs
# How far a connection's own size may be from its deck's. Sheets come in many thicknesses.
SIZE_TOLERANCE = {"h_p_mm": 0.1, "b_0_mm": 0.15}
# US sheet gauges: 0.0295, 0.0358, 0.0474 and 0.0598 in.
GAUGES_MM = {22: 0.7493, 20: 0.90932, 18: 1.20396, 16: 1.51892}
GAUGE = re.compile(r"(?<![0-9.])([0-9]{2})[ -]?(?:gauge|gage|ga)\b\.?", re.IGNORECASE)
_THICKNESS = re.compile(r"(?:[x×]|\bt ?=)? ?(?<![0-9])([0-3][.,][0-9]{1,2}) ?(?:mm)?\)?$", re.IGNORECASE)
_NAMES_SHOWN = 5
_FILLER = re.compile(r"\b(?:standard|composite|steel|metal|floor|deck|decking)\b")


class Deck(NamedTuple):
    """A profile: its name, the inputs that it gives, in mm and MPa, and where they come from."""

    name: str
    inputs: DeckInputs
    source: str = ""

    def contradiction(self, name: str, given_mm: float) -> str | None:
        """The message if a connection's own value of the input ``name`` contradicts this deck's."""
        if name in SIZE_TOLERANCE and abs(given_mm / float(self.inputs[name]) - 1) > SIZE_TOLERANCE[name]:
            return f"{given_mm:g} mm contradicts the {self.inputs[name]:g} mm of {self.name}"
        return None


_US_SOURCE = "Standard US deck, with w_r = 6 in, as public implementations of AISC 360 take it"
_SOFTWARE_SOURCE = "CTICM's and other design software, with the thinnest sheet: check the maker's data sheet"
_PROFILE_INPUTS = ("slab", "h_p_mm", "b_0_mm", "b_top_mm", "b_bot_mm", "t_mm", "deck_f_y_mpa")
# The ribs' pitch in mm, then the inputs above.
_PROFILES: dict[str, tuple[float, tuple[str | float | None, ...]]] = {
    "Cofraplus 60": (207, ("trapezoidal", 58.0, 81.5, 101.0, 62.0, 0.75, 350.0)),
    "Cofraplus 77": (192, ("trapezoidal", 77.0, 82.0, 110.0, 54.0, 0.75, 350.0)),
    "Cofraplus 80": (270, ("trapezoidal", 80.0, 120.0, 153.0, 87.0, 0.88, 350.0)),
    "Cofrastra 40": (150, ("reentrant", 40.0, 102.0, 102.0, 123.5, 0.75, 330.0)),
    "Cofrastra 70": (183, ("trapezoidal", 73.0, 100.0, 113.0, 87.0, 0.75, 350.0)),
    "HiBond 55.750": (150, ("trapezoidal", 55.0, 75.0, 88.5, 61.5, 0.75, 320.0)),
    "JI 60-160-800": (160, ("trapezoidal", 60.0, 80.0, 102.0, 58.0, 0.75, 320.0)),
    "ComFlor 46": (225, ("trapezoidal", 46.0, 131.5, 158.0, 105.0, 0.9, 280.0)),
    "ComFlor 60": (300, ("trapezoidal", 60.0, 145.0, 170.0, 120.0, 0.9, 350.0)),
    "ComFlor 80": (300, ("trapezoidal", 80.0, 135.0, 150.0, 120.0, 0.9, 350.0)),
    "ComFlor 100": (233.3, ("trapezoidal", 100.0, 93.65, 124.3, 63.0, 0.9, 280.0)),
    "Multideck 60": (323, ("trapezoidal", 60.0, 150.0, 181.0, 119.0, None, None)),
    "Bondek": (200, ("reentrant", 54.0, 168.0, None, None, 0.6, 550.0)),
}
BUNDLED = (
    Deck(
        "Multideck 60-V2",
        {"slab": "trapezoidal", "h_p_mm": 60.0, "b_0_mm": 150.0, "t_mm": 0.9, "stiffener": "yes"},
        "Qureshi 2010, chapter 3: the 0.9 mm sheet of his tests",
    ),
    Deck("2 in deck", {"slab": "trapezoidal", "h_p_mm": 50.8, "b_0_mm": 152.4}, _US_SOURCE),
    Deck("3 in deck", {"slab": "trapezoidal", "h_p_mm": 76.2, "b_0_mm": 152.4}, _US_SOURCE),
    *(
        Deck(name, {key: v for key, v in zip(_PROFILE_INPUTS, values, strict=True) if v}, _SOFTWARE_SOURCE)
        for name, (_, values) in _PROFILES.items()
    ),
)
# Only a beam needs the pitch, so it is none of a connection's inputs.
RIB_PITCH_MM = {"2 in deck": 304.8, "3 in deck": 304.8} | {
    name: pitch for name, (pitch, _) in _PROFILES.items()
}


def name_key(name: str) -> str:
    """A name without its case, spacing and filler, so that 3" composite deck is 3 in deck."""
    text = unicodedata.normalize("NFKC", re.sub("[″”\"]|''", " in ", re.sub("[®™]", "", name))).casefold()
    text = re.sub(r"(?<![a-z])inch(es)?\b", "in", text)
    # A point between digits stays, or 1.5 and 15 would be one deck.
    return re.sub(r"(?<![0-9])\.|\.(?![0-9])|[^\w.]|_", "", _FILLER.sub("", text)) or text


class Catalogue:
    """The bundled decks and a user's own, which count first."""

    def __init__(self, own: Sequence[Deck] = (), own_pitches_mm: Mapping[str, float] | None = None) -> None:
        self._decks = {name_key(deck.name): deck for deck in (*BUNDLED, *own)}
        self._pitches_mm = RIB_PITCH_MM | {
            deck.name: (own_pitches_mm or {}).get(deck.name, 0.0) for deck in own
        }

    @property
    def decks(self) -> list[Deck]:
        return list(self._decks.values())

    def find(self, name: str) -> Deck | None:
        """The deck of this name, if any. A thickness may follow the name: "20 ga" or "1.2 mm"."""
        if deck := self._decks.get(name_key(name)):
            return deck
        if gauge := GAUGE.search(name):
            stated = gauge
            t_mm = GAUGES_MM.get(int(gauge[1]))
        elif thickness := _THICKNESS.search(name):
            stated = thickness
            t_mm = float(thickness[1].replace(",", "."))
        else:
            return None
        deck = self._decks.get(name_key(name.replace(stated[0], " ")))
        return deck._replace(inputs={**deck.inputs, "t_mm": t_mm}) if deck and t_mm else None

    def rib_pitch_mm(self, name: str) -> float:
        """The distance between the ribs of the deck of this name, or 0 if that is not known."""
        deck = self.find(name)
        return self._pitches_mm.get(deck.name, 0.0) if deck else 0.0

    def absence(self, name: str) -> str:
        """The message for a deck that is not in the catalogue, with the names most like it."""
        names = [deck.name for deck in self.decks]
        nearest = get_close_matches(name, names, n=_NAMES_SHOWN, cutoff=0)
        listed = ", ".join([*nearest, *["..."] * (len(names) > _NAMES_SHOWN)])
        return f"{name[:40]!r} is not in the deck catalogue ({listed})"


def list_decks() -> list[Deck]:
    """List the bundled deck profiles.

    Returns
    -------
    list of Deck
        Each has its ``name``, its ``inputs`` in mm and MPa, and their ``source``.

    Examples
    --------
    >>> names = [deck.name for deck in studslip.list_decks()]
    """
    return list(BUNDLED)


def deck_inputs(name: str) -> dict[str, object]:
    """Give the inputs that a bundled deck stands for, in mm and MPa.

    Parameters
    ----------
    name : str
        One of ``list_decks``. It may end in a thickness, as "3 in deck, 20 ga" does.

    Returns
    -------
    dict
        Under the names that ``Connection`` takes.

    Raises
    ------
    InputError
        For an unknown deck.

    Examples
    --------
    >>> studslip.deck_inputs("3 in deck, 20 ga")["h_p_mm"]
    76.2
    """
    catalogue = Catalogue()
    deck = catalogue.find(name)
    if deck is None:
        raise InputError([Problem(None, "deck", catalogue.absence(name))])
    return dict(deck.inputs)


def with_deck(inputs: Mapping[str, object]) -> dict[str, object]:
    """One connection's inputs, with its ``deck`` replaced by whatever of that deck's inputs it lacks.

    Where it gives all its own sizes, or names an unknown deck in a solid slab, the name is only a label.
    Raises ``InputError`` for any other unknown deck, and for a size that contradicts a known one.
    """
    filled = dict(inputs)
    name = filled.pop("deck", None)
    if not name or all(filled.get(size) for size in SIZES) or str(name).casefold() in ("none", "solid", "-"):
        return filled
    catalogue = Catalogue()
    deck = catalogue.find(str(name))
    if deck is None and filled.get("slab") == "solid":
        return filled
    if deck is None:
        raise InputError([Problem(None, "deck", f"{catalogue.absence(str(name))}: give {', '.join(SIZES)}")])
    for column, value in deck.inputs.items():
        given = filled.get(column)
        if given is None or given == "" or (given == 0 and column != "stiffener"):
            filled[column] = value
        elif isinstance(given, int | float) and (cause := deck.contradiction(column, given)):
            raise InputError([Problem(None, column, cause)])
    return filled
