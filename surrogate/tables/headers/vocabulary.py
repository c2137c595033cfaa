"""What one header means: which of our columns it is, and in what unit."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from surrogate.inputs.declaration import Aliases
from surrogate.inputs.fields import INPUTS
from surrogate.inputs.words import spellings, squeezed
from surrogate.notation.units import Unit, dimension_of, unit_named, us_column

LABELS = ("study", "specimen", "failure")
MEASUREMENTS = ("q_m_kn", "s_m_mm", "s_u90_mm")
TEST_COLUMNS = (*LABELS, *MEASUREMENTS, "curve_kn")
# These two fill other columns, and pass through under their own headers.
STUD_SIZE = "stud_size_mm"  # 19x100
DECK = "deck"
RIB_PITCH = "rib_pitch_mm"  # a deck gives it to a command that has such a column
F_C_PRIME = "f'c"
BARE_HEIGHTS = ("h", "height")
ABOVE_RIBS = "slababovedeck"  # the symbol of a slab's depth that leaves out the ribs
TOTAL_LOADS = "totalload totalfailureload totalpeakload totalmaxload totalultimateload ptotal ptot 总荷载"

_ALIASES = {name: declared.aliases for name, declared in INPUTS.items()} | {
    STUD_SIZE: Aliases(
        "dxh dxhsc", vague="stud studs size studtype dübel kopfbolzen kopfbolzendübel bolzen 栓钉 栓钉规格"
    ),
    DECK: Aliases(
        "deckprofile deckname sheeting profilblech blechtyp 板型 楼承板 楼承板型号 压型钢板 压型钢板型号",
        vague="profile profil blech",
    ),
    "study": Aliases(vague="author authors laboratory lab"),
    "specimen": Aliases("specimenid specimenname testid testref", vague="test id name versuch 试件 试件编号"),
    "q_m_kn": Aliases(
        "pe pu pmax pexp ptest qe qu qmax qexp qtest loadperstud resistanceperstud",
        measured="pem",
        vague="peakload maxload failureload ultimateload resistance failureloadperstud peakloadperstud "
        f"maxloadperstud ultimateloadperstud bruchlast höchstlast 极限荷载 单钉承载力 {TOTAL_LOADS}",
    ),
    "s_m_mm": Aliases("slipatpeak slipatpeakload slipatmaxload peakslip δm deltam"),
    "s_u90_mm": Aliases("δu deltau slipcapacity"),
    "failure": Aliases("failuremode modeoffailure", vague="mode"),
    "curve_kn": Aliases(),
}
_BRACKETED = re.compile(r"(.+?)\s*[(\[{](.*)[)\]}]\W*")
_PRIME = re.compile(r"f_? ?['′’´`ʹ] ?_?c|f_?c ?['′’´`ʹ]|fpc|f_?prime", re.IGNORECASE)
_OUR_UNIT = re.compile(r"_(mm|mpa|kn|m|kg_m3|kn_per_m|kn_per_m2|mm2_per_m)$")
# Words that a header may shorten, or hold without meaning anything else.
_RESPELT = {
    "dia": "diameter",
    "diam": "diameter",
    "ht": "height",
    "hgt": "height",
    "len": "length",
    "lg": "length",
    "lgth": "length",
    "thk": "thickness",
    "thick": "thickness",
    "conc": "concrete",
    "wt": "weight",
    "avg": "mean",
    "average": "mean",
    "dir": "direction",
    "orient": "orientation",
    "ga": "gauge",
    "gage": "gauge",
    "decking": "deck",
    "weld": "welding",
    "thru": "through",
    "kopfbolzen": "bolzen",
    "profilblech": "blech",
} | dict.fromkeys(("the", "shear", "headed", "metal", "no", "number", "qty"), "")


class OwnColumn(NamedTuple):
    """A column that one command reads beside a connection's, such as a beam's span.

    A number's name ends in its unit, if it has one: _m, _mm, _mpa, _kn, _kn_per_m or _kn_per_m2. Its range is
    the command's to check. Two columns may share an alias if their units tell them apart.
    """

    name: str
    aliases: str = ""  # users' headers, squeezed and parted by spaces; they win over ours
    required: bool = False  # an empty cell is then a bad row, and otherwise NaN or None
    words: Mapping[str, str] | None = None  # for a choice: each word, with its synonyms written as aliases
    text: bool = False  # the cells are kept as text
    fits: Callable[[str], object] | None = None  # if no cell passes, an alias keeps its usual meaning
    vague: str = ""  # aliases that keep their meaning for a connection if a surer header gives this column

    @property
    def is_number(self) -> bool:
        return not (self.words or self.text)


class Rank(IntEnum):
    VAGUE = 0
    PLAIN = 1
    MEASURED = 2
    MAPPED = 3


class Meaning(NamedTuple):
    column: str
    symbol: str  # the header without its unit: fck and fcu are both f_c_mpa, but not the same
    rank: Rank
    unit: Unit | None = None
    fault: str = ""
    rivals: tuple[str, ...] = ()  # own columns that share this alias, among which a unit chooses


def split_unit(header: str) -> Iterator[tuple[str, str]]:
    """Ways to part a header into a name and what may be its unit, the likeliest first."""
    header = unicodedata.normalize("NFKC", header[:200].replace("″", '"')).replace("×", "x")
    if bracketed := _BRACKETED.fullmatch(header):
        yield bracketed[1], bracketed[2]
    for gap in re.finditer(r"\s+in\s+|[\s_,/]+", header):
        yield header[: gap.start()], header[gap.end() :]


def stated_unit(header: str) -> Unit | None:
    """The unit that a header names, such as the mm of "d (mm)", if any."""
    return next((unit for _, rest in split_unit(header) if (unit := unit_named(rest))), None)


def with_unit(meaning: Meaning, text: str) -> Meaning | None:
    """``meaning`` in the unit that ``text`` names. None if that shows a vague symbol to be something else."""
    unit = unit_named(text)
    if unit and (rival := next((c for c in meaning.rivals if dimension_of(c) == unit.dimension), None)):
        meaning = meaning._replace(column=rival, fault="", rivals=())
    dimension = dimension_of(meaning.column)
    if meaning.column == "n_r" and unit and unit.dimension == "force":
        return None  # per_rib_kn is what a rib carries, not how many studs it has
    if dimension is None or not squeezed(text.replace("%", "x").replace('"', "x")):
        return meaning
    if meaning.column == "t_mm" and squeezed(text) in ("ga", "gage", "gauge"):
        return meaning._replace(symbol="gauge")
    if unit is None or unit.dimension != dimension:
        fault = f"{text!r} is not a unit of {dimension}" + ("" if unit else " that we know")
        return None if meaning.rank == Rank.VAGUE else meaning._replace(fault=fault)
    if meaning.unit and meaning.unit != unit:
        return meaning._replace(fault=f"its name states one unit, and {text!r} is another")
    promoted = meaning.rank == Rank.VAGUE and meaning.symbol in ("d", "t", "e")
    return meaning._replace(unit=unit, rank=Rank.PLAIN if promoted else meaning.rank)


class Vocabulary:
    """The headers that we know, with those of a command's own columns."""

    def __init__(self, own: Sequence[OwnColumn] = ()) -> None:
        self.known: dict[str, Meaning] = {}
        aliases = _ALIASES | {column.name: Aliases(column.aliases, vague=column.vague) for column in own}
        for column, groups in aliases.items():
            symbol = squeezed(_OUR_UNIT.sub("", column))
            self.known[symbol] = Meaning(column, symbol, Rank.PLAIN)
            for rank, group in zip((Rank.PLAIN, Rank.MEASURED, Rank.VAGUE), groups, strict=True):
                for alias in group.split():
                    self.known |= dict.fromkeys(spellings(alias), Meaning(column, alias, rank))
        for alias in {alias for column in own for alias in column.aliases.split()}:
            if len(rivals := tuple(c.name for c in own if alias in c.aliases.split())) > 1:
                self.known[alias] = Meaning(
                    rivals[0], alias, Rank.PLAIN, None, f"may be {' or '.join(rivals)}", rivals
                )
        # Our full names mean themselves, whoever has taken their symbols: f_y_mpa beside a beam's Fy.
        self._names = {spelt: name for name in aliases for spelt in (name, us_column(name)[0]) if own}
        # Our names as programs respell them: hScMm, h-sc-mm.
        self._fused = {
            name.replace("_", joint): name
            for name in aliases
            for joint in ("", "-", ".")
            if _OUR_UNIT.search(name)
        }

    def meaning_of(self, header: str) -> Meaning | None:
        """What a header means, or None. A known name with an unknown unit gives a meaning with a ``fault``."""
        if header[:1].isdigit():  # most cells are, and every early row is tried as the header
            return None
        meaning = self._with_its_unit(header)
        if meaning and self._names.get(header, meaning.column) != meaning.column:
            return meaning._replace(column=self._names[header], fault="")
        if meaning and header in self._names and meaning.rank == Rank.VAGUE:
            return meaning._replace(rank=Rank.PLAIN)
        if meaning and meaning.column == "f_c_mpa" and _PRIME.search(header):
            plain_symbol = meaning.symbol in ("fc", "fpc", "fprimec")
            return meaning._replace(symbol=F_C_PRIME) if plain_symbol else meaning
        return meaning

    def _with_its_unit(self, header: str) -> Meaning | None:
        for name, rest in split_unit(header):
            # f_c_m is the mean strength, and d_m the measured diameter: neither is in metres.
            subscript = len(rest) == 1 and header.endswith(f"_{rest}") and squeezed(header) in self.known
            if unit_named(rest) and not subscript:
                meaning = self._named(name)
                if not meaning and len(name) < len(header) < 40:
                    meaning = self._with_its_unit(name)
                if meaning:
                    return with_unit(meaning, rest)
        if meaning := self._named(header):
            return meaning
        if header.casefold() in self._fused:
            return self._with_its_unit(self._fused[header.casefold()])
        bracketed = _BRACKETED.fullmatch(unicodedata.normalize("NFKC", header[:200]))
        if bracketed and (meaning := self._word(bracketed[1])):
            # A header that was only respelt may be anything, so it is not refused for its unit.
            meaning = with_unit(meaning, bracketed[2])
            exact = squeezed(bracketed[1]) in self.known
            return meaning if meaning and (exact or not meaning.fault) else None
        return None

    def _named(self, name: str) -> Meaning | None:
        """A header without its unit: a word of ours, or one with its symbol, as in "Rib height, hp"."""
        if meaning := self._word(name):
            return meaning
        for gap in re.finditer(r"[\s,(\[]+|(?<=[\u4e00-\u9fff])(?=[A-Za-z])", name[:80]):
            words = self._word(name[: gap.start()])
            symbol = self.known.get(squeezed(name[gap.end() :]))
            if words and symbol and words.column == symbol.column:
                particular = words if symbol.rank == Rank.VAGUE or "cube" in words.symbol else symbol
                return particular._replace(rank=max(words.rank, symbol.rank, Rank.PLAIN))
            # In "Slab depth h", the letter is only the author's.
            if words and len(words.symbol) > 3 and name[gap.end() :].rstrip(")]") in tuple("bdhtLl"):
                return words if dimension_of(words.column) == "length" and words.column != STUD_SIZE else None
        return None

    def _word(self, text: str) -> Meaning | None:
        if meaning := self.known.get(squeezed(text)):
            return meaning
        spaced = re.sub(r"/ ?(?=rib|trough|flute|row|stud)", " per ", text[:80].casefold())
        words = [_RESPELT.get(word, word) for word in re.findall(r"[^\W_]+", spaced)]
        words = [word for word in words if word]
        if words[:1] == ["of"]:  # what is left of "no. of"
            del words[0]
        turned = "of" in words
        if turned:  # "diameter of stud"
            place = words.index("of")
            words = words[place + 1 :] + words[:place]
        meaning = self.known.get("".join(words))
        counted = re.search(r"\b(no|number|qty)\b", spaced)
        if (
            meaning is None
            or (counted and meaning.column != "n_r")
            or (turned and meaning.column == STUD_SIZE)
        ):
            return None
        return meaning


meaning_of = Vocabulary().meaning_of
