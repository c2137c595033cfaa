"""Rolled sections by name, as people spell them."""

import csv
import re
import unicodedata
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import NamedTuple

_SERIES = {
    **dict.fromkeys(("UB", "UKB"), "UB"),
    **dict.fromkeys(("UC", "UKC"), "UC"),
    **dict.fromkeys(("HEA", "IPBL"), "HEA"),
    **dict.fromkeys(("HEB", "IPB"), "HEB"),
    **dict.fromkeys(("HEM", "IPBV"), "HEM"),
    **dict.fromkeys(("W", "WF"), "W"),
    "IPE": "IPE",
}
_MASS_ROUNDING_KG_PER_M = 1.0  # 457x191x67.1 is 457x191x67


class Rolled(NamedTuple):
    name: str
    h_mm: float
    b_mm: float
    t_f_mm: float
    t_w_mm: float
    r_mm: float


@cache
def catalogue() -> dict[str, Rolled]:
    with (Path(__file__).parent / "rolled.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return {name: Rolled(name, *map(float, sizes)) for name, *sizes in rows}


def find(name: str) -> Rolled | None:
    """The section that ``name`` spells, such as HE 300 B, 457x191x67 UKB or W21X50."""
    text = _plain(name)
    letters = "".join(re.findall("[A-Z]+", text))
    numbers = [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)]
    if not numbers or re.search(r"[^A-Z\d. ]", text):
        return None
    series = [_SERIES[letters]] if letters in _SERIES else [] if letters else ["UB", "UC"]
    if series == ["W"] and len(numbers) == 3:
        del numbers[1]  # some metric tables add the flange's width
    for prefix in series:
        if exact := catalogue().get(prefix + "x".join(f"{number:g}" for number in numbers)):
            return exact
        is_metric = len(numbers) > 1 and numbers[0] >= 100
        if is_metric and (
            near := _by_mass(prefix + "".join(f"{size:g}x" for size in numbers[:-1]), numbers[-1])
        ):
            return near
    return None


def nearest(name: str) -> list[str]:
    """A few names that are spelt much like ``name``."""
    return get_close_matches(re.sub(r"\s+", "", name).upper().replace("X", "x"), catalogue(), n=3, cutoff=0.8)


def _plain(name: str) -> str:
    text = unicodedata.normalize("NFKC", name).upper().replace(",", ".")
    return re.sub(r"KG/M|[X×*_/-]", " ", text)


def _by_mass(serial_size: str, kg_per_m: float) -> Rolled | None:
    gaps = {
        abs(float(name.removeprefix(serial_size)) - kg_per_m): section
        for name, section in catalogue().items()
        if name.startswith(serial_size) and "x" not in name.removeprefix(serial_size)
    }
    return gaps[min(gaps)] if gaps and min(gaps) < _MASS_ROUNDING_KG_PER_M else None
