"""Recognising a bundled study under the names that others cite it by."""

import re
import unicodedata
from typing import NamedTuple

YEAR = re.compile(r"\b(?:19|20)\d\d(?=[a-z]?\b)")


class _Programme(NamedTuple):
    """A bundled study, and how a citation of the same tests may begin.

    The years take in the theses and reports around the paper. The patterns are generous: merging two programmes
    of one laboratory does little harm, but one programme under two names would leak into its own cross-validation.
    """

    study: str
    authors: str  # a pattern for the surnames, joined by spaces
    years: range


_PROGRAMMES = (
    _Programme("Qureshi 2010", r"^qureshi", range(2009, 2022)),
    _Programme("Lloyd and Wright 1990", r"^lloyd|^wright lloyd", range(1987, 1992)),
    _Programme("Johnson and Yuan 1998", r"^(johnson )?yuan", range(1995, 2000)),
    _Programme("Jayas and Hosain 1988", r"^jayas", range(1986, 1991)),
    _Programme("Mottram and Johnson 1990", r"^mottram", range(1988, 1992)),
    _Programme("Hicks 2007", r"^hicks(?! (smith|mcconnel))", range(2006, 2012)),
    _Programme("Rambo-Roddenberry 2002", r"rambo|roddenberry", range(2000, 2005)),
    _Programme("Easterling et al. 1993", r"^easterling|gibbings", range(1991, 1995)),
    _Programme("Rambo-Roddenberry 2002", r"^easterling", range(2000, 2005)),
    _Programme("Lam and El-Lobody 2005", r"^(lam )?(el ?)?lobody", range(2001, 2008)),
    _Programme("Shen and Chung 2017", r"^shen\b", range(2012, 2021)),
)


def surnames(text: str) -> list[str]:
    """The words of a list of authors in lower case, without accents, initials, "and" or "et al."."""
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]{2,}", unaccented)
    names = [word.casefold() for word in words if not (word.isupper() and len(word) == 2)]
    return [name for name in names if name not in ("and", "et", "al")]


def bundled_study(name: str) -> str | None:
    """The bundled study that a name such as "Yuan (1996)" stands for. Without a year, the authors decide."""
    authors = " ".join(surnames(name))
    years = [int(year) for year in YEAR.findall(name)]
    for programme in _PROGRAMMES:
        if re.search(programme.authors, authors) and (not years or years[0] in programme.years):
            return programme.study
    return None
