"""The headers under which schedules give a beam's inputs, in lower case letters and digits and without a unit."""

import re
from itertools import product

from surrogate.beams.inputs import BEAM_INPUTS
from surrogate.beams.sections import grades
from surrogate.inputs.words import squeezed
from surrogate.tables.headers.vocabulary import OwnColumn

# Columns that only a schedule has, each with the input that it adds to.
PARTS = {
    "partitions_kn_per_m2": "live_kn_per_m2",
    "finishes_kn_per_m2": "super_dead_kn_per_m2",
    "services_kn_per_m2": "super_dead_kn_per_m2",
}
HALF_STUDS = "studs_on_half_span"
TOPPING = "topping_mm"


def _joined(*parts: str) -> str:
    """Every header made of one word from each part, with - as no word: "- beam", "span" gives span and beamspan."""
    return " ".join("".join(words).replace("-", "") for words in product(*map(str.split, parts)))


def _load(names: str, symbols: str) -> str:
    worded = _joined(
        "- floor area line uniform characteristic unfactored service total", names, "- load loads udl"
    )
    return f"{worded} {_joined(names, '- load', symbols)} {_joined('- floor area line w', symbols)}"


_DEAD = _load("dead permanent", "dl gk") + " ständigelast eigenlast 恒载"
_SUPER_DEAD = (
    _load("superdead superimposeddead addeddead additionaldead", "sdl sidl gk2 g2 g2k")
    + " ausbaulast 附加恒载"
)
_LIVE = _load("live imposed variable", "ll qk") + " nutzlast verkehrslast 活载"
_COUNT = "no number num nr qty quantity count total totalno totalnumber n"
_STUDS = "studs shearstuds connectors shearconnectors"
_POINT = "point pointload concentrated concentratedload p"
_APART = "spacing centres centers crs cc ctrs pitch"

# Each input's unambiguous headers, then vague ones, which are read only if no other header or option gives it.
_ALIASES = {
    "code": ("designcode designstandard", "standard norm"),
    "propped": (
        "shored propping shoring props temporaryprops proppedunpropped",
        "construction constructionmethod",
    ),
    "section": (
        _joined("beam steel steelbeam member", "section size shape profile")
        + " sectionsize sectionname serialsize",
        "size shape profile profil designation beam member girder steel steelbeam querschnitt träger 截面 型号",
    ),
    "steel_grade": (
        "beamgrade gradeofsteel stahlgüte stahlsorte 钢材牌号",
        "grade material steel steelmaterial stahl 材质",
    ),
    "span_m": (
        _joined("beam design effective", "span")
        + " spanlength spanl beamlength stützweite spannweite portée 跨度",
        "l length",
    ),
    "spacing_m": (
        _joined("beam beams girder", _APART)
        + " spacingofbeams trägerabstand entraxe 梁间距 "
        + _joined("trib tributary load loaded", "width"),
        "spacing centres centers crs cc trib bay",
    ),
    "studs": (
        f"{_joined(_COUNT, '- of', _STUDS)} {_joined('stud studs shearstud', _COUNT)} "
        f"{_joined(_STUDS, 'perbeam perspan beam')} dübelanzahl anzahldübel 栓钉数量",
        "studs shearstuds connectors",
    ),
    HALF_STUDS: (_joined("studs noofstuds", "- per on", "half halfspan side") + " studseachside", ""),
    "pitch_mm": (_joined("stud studs row connector", _APART) + " dübelabstand 栓钉间距", "pitch"),
    "rib_pitch_mm": (_joined("rib trough flute deck deckrib", _APART) + " rippenabstand 波距", "sr bs"),
    "b_eff_mm": ("effectivewidth effectiveslabwidth effectivebreadth effwidth mittragendebreite", "be"),
    "load_kn_per_m": (
        "loadknperm udl lineload uniformload",
        _joined("design factored uls ultimate total", "load udl lineload") + " wu wed qed wd qd",
    ),
    "dead_kn_per_m2": (_DEAD, ""),
    "dead_kn_per_m": (_DEAD, ""),
    "super_dead_kn_per_m2": (_SUPER_DEAD, ""),
    "super_dead_kn_per_m": (_SUPER_DEAD, ""),
    "live_kn_per_m2": (_LIVE, ""),
    "live_kn_per_m": (_LIVE, ""),
    "partitions_kn_per_m2": ("partition partitionload partitionallowance", ""),
    "finishes_kn_per_m2": ("finish floorfinishes finishesload screed", ""),
    "services_kn_per_m2": ("ceilingandservices ceilingservices servicesceiling servicesandceiling mep", ""),
    "construction_kn_per_m2": (_joined("construction const", "load live liveload ll") + " cll", ""),
    "point_count": (_joined(_COUNT, "- of", "pointloads points secondaries secondarybeams"), "pointloads"),
    "point_dead_kn": (f"{_joined(_POINT, 'dead deadload dl gk')} {_joined('dead dl gk', _POINT)}", ""),
    "point_live_kn": (
        f"{_joined(_POINT, 'live liveload imposed ll qk')} {_joined('live ll qk', _POINT)}",
        "",
    ),
    "point_load_kn": (_joined("design factored uls", "pointload") + " concentratedload", ""),
    "steel_h_mm": ("steeldepth beamdepth sectiondepth", ""),
    "steel_b_mm": ("flangewidth bf topflangewidth", ""),
    "steel_t_f_mm": ("flangethickness tf topflangethickness", ""),
    "steel_t_w_mm": ("webthickness tw", ""),
    "steel_r_mm": ("rootradius", ""),
    "steel_b_bot_mm": ("bottomflangewidth bfbot", ""),
    "steel_t_f_bot_mm": ("bottomflangethickness tfbot", ""),
    "steel_f_y_mpa": (
        "steelfy beamfy fysteel fybeam steelyield steelyieldstrength",
        "fy fyk yield yieldstrength yieldstress",
    ),
    "camber_mm": ("precamber überhöhung 起拱", ""),
    "unbraced_m": ("unbracedlength", "lb"),
    "transverse_mm2_per_m": ("transversesteel transversereinforcement", ""),
    TOPPING: ("toppingthickness toppingdepth concretetopping", ""),
}
_WORDS = {
    "code": {
        "ec4": "en1994 en199411 en1994112004 bsen1994 bsen199411 eurocode eurocode4 ec en",
        "aisc22": "aisc aisc360 aisc36022 aisclrfd aisc36022lrfd lrfd",
    },
    "propped": {
        "yes": "y true 1 ja propped shored",
        "no": "n false 0 nein unpropped unshored notpropped notshored noprops",
    },
}
_A_SECTION = (
    r"(ipe|ipb|hea|heb|hem|he|uk?[bc]|h[nmw]|wb|wc)\d{2}|\d{2}(uk?[bc]|wb|wc|ipe)|\dx\d+x\d|^wf?\d+x\d"
)
# A test of a cell, for each input. If no cell passes, the column is not read: "Size" may hold 19x100, a stud.
_FITS = {
    "code": lambda cell: re.match("en|ec|euro|aisc|lrfd|asd|bs|as|nzs|csa|gb|din", squeezed(cell)),
    "propped": lambda cell: re.search("prop|shor|^(y|n|yes|no|true|false|ja|nein|0|1)$", squeezed(cell)),
    "section": lambda cell: re.search(_A_SECTION, squeezed(cell.replace("×", "x"))),
    "steel_grade": lambda cell: grades.yield_mpa(cell, 10),
    "studs": lambda cell: (count := re.fullmatch(r"(\d+)(\.0)?", cell)) and int(count[1]) > 3,
}


def _has_number(cell: str) -> bool:
    return any(map(str.isnumeric, cell))


def own_columns() -> list[OwnColumn]:
    """A beam's own inputs, with their headers and units, as the table reader takes them."""
    columns = []
    for name in (*BEAM_INPUTS, *PARTS, HALF_STUDS, TOPPING):
        sure, vague = _ALIASES.get(name, ("", ""))
        is_text = name in ("section", "steel_grade")
        fits = _FITS.get(name, _has_number)
        columns.append(OwnColumn(name, sure, name == "span_m", _WORDS.get(name), is_text, fits, vague))
    return columns
