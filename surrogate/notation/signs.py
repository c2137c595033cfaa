"""What an unread header or cell suggests about the kind of connection.

Apart from ``REENTRANT``, these patterns only decide between a warning and a refusal, so they can be broad
where the aliases must be exact. They match ``plain`` text.
"""

import re
import unicodedata
from typing import NamedTuple


def plain(text: str) -> str:
    """Lower case without accents, and with spaces between the words of deck_type or DeckType."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", text[:200])
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).strip()


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns))


class Kind(NamedTuple):
    """A default that decides a row's kind of connection, such as a solid slab, and the words that contradict it."""

    column: str  # the input that would settle it
    assumed: str
    otherwise: str
    topic: re.Pattern[str]  # in a header: the column is about this, so any cell must agree with the default
    agrees: re.Pattern[str]  # a whole cell that does
    phrase: re.Pattern[str]  # anywhere in a cell, under any header
    word: re.Pattern[str]  # the same, but only as the whole cell


_NO = r"no?|nein|non|false|0(\.0*)?|否|无|ohne|keine?"
_RIB = r"(ribs?|troughs?|flutes?|pans?|valleys?|corrugations?|rows?|rippe|sicke|reihe|nervure|onde|nervio)\b"
_PER_RIB = rf"(\b(per|in|each|every|je|pro|par|por)|/) ?(each |a |one |deck )?{_RIB}"
_SHEET = r"\b(sheet|profile?)"
_SIZE = r"(height|depth|ht|width|thick|thk|type|ho?e?he|breite|dicke)"
# A cell that names a place, a solid slab or an instrument, as under a bridge's "Deck" or a laboratory's "Gauge".
_LABEL_WORDS = (
    r"span|bay|pier|bridge|viaduct|crossing|road|street|approach|ramp|abutment|carriageway|level|lvl|storey|"
    r"zone|area|block|stage|phase|segment|panel|pour|feld|ebene|(north|south|east|west)(bound|ern)?|[nsew]b|"
    r"upper|lower|left|right|top|bottom|main|concrete|rc|uhpc|pre-?cast|cast.in.\w+|in.?situ|cip|"
    r"lvdt|lds|lpt|dial|strain|sg|pot|transducer|sensor|laser|ch(annel)?|dic"
)
_LABEL = _any_of(rf"(.*[^a-z])?({_LABEL_WORDS})([^a-z].*)?", r"(.* )?floor( ?\d+)?|跨\d*|第.*[跨层]")
# A header in which a deck, a rib or a gauge is named, but that says nothing of a profiled sheet.
OFF_TOPIC = _any_of(
    r"\b(level|elevation|location|zone|area|temp\w*|age|date|cost|factor|serial|channel|reading|count|crack\w*|skew|slope)\b",
    r"gau?ges? (id|no|nr|name|label|position|type)\b|(track|rail|pressure|displacement) gau?ge|\((t|kg)\)",
    r"\b(pour|contractor|condition|drawing|web|stiffeners?|rebar|bars?)\b",
)
SHORT_REMARK_WORDS = 5  # a longer remark is prose, which may be about anything
BRIDGE_SLAB_MM = 175  # a "deck" so thick is a bridge's solid slab
REENTRANT = _any_of(
    r"re-?entrant|dovetail|schwalbenschwanz|holorib|super ?rib|superib|bondek|condeck|cofrastra|\b(rf ?55|kf ?57)\b",
    r"(com ?flor|\bcf) ?51\b|multi ?deck ?50\b|\br ?51\b|versa-?dek|epicore|闭口|缩口",
)
_STEEL_SECTION = r"(ipe|he|ub|uc|uk[bc]|w|h[nmw]?) ?-?[abm]? ?[0-9].*|[0-9]+ ?[x×] ?[0-9]+ ?[x×].*"

DECK = Kind(
    "deck",
    "a solid slab",
    "a deck",
    topic=_any_of(
        r"(?<!bridge )(\bdeck(?!e|ung)|deck\b)|decking|sheeting|\bribs?(?!b)|trough|flute|corrugat",
        rf"{_SHEET}d? ?{_SIZE}|{_SIZE} of (the )?{_SHEET}|^(steel )?sheet ?[(\[]|^profiled?\b|^profil$",
        r"(?<!strain )(?<!slip )(?<!dial )\bgau?ge\b(?! length)|^ga\b|^(h ?[pr]|b ?[0o]|w ?r)\b",
        r"blech|rippe|sicke|trapez|\bbac\b|nervure|\btole\b|chapa|nervio|greca|lamiera|staalplaat",
        r"板型|压型|楼承|承板|肋|波高|波宽|槽宽|钢板|デッキ|데크|профнастил|настил|гофр",
    ),
    agrees=_any_of(_NO, r"(solid|flat|no deck|voll|massiv|实心|现浇).*", _STEEL_SECTION),
    phrase=_any_of(
        r"com ?flor|multi ?deck|rib ?deck|holorib|super ?rib|superib|hi-?bond|cofra(plus|stra|dal)|metfloor",
        r"bondek|condeck|kingflor|formlok|vulcraft|verco\b|hoesch|\b[1-3](\.5)? ?-?vl[ir]?(?![a-z])",
        r"\b(cf|tr|md) ?(46|5[01]|60|70|80)\b|\byxb? ?[0-9]{2}-[0-9]{3}|\b(1[68]|2[02]) ?(ga|gage|gauge)\b",
        r"(metal|steel|composite|profiled|ribbed|\bin|\") ?(deck|sheeting)|decking|composite slab",
        r"trapezoid|re-?entrant|dovetail|(profil|trapez|verbund)blech|bac acier|压型|楼承板",
        r"[0-9] ?(studs? ?)?(per|/) ?(rib|trough|flute)|\b(deck|ribs?) (perp|parallel|transverse)",
    ),
    word=_any_of(r"deck|profiled|ribbed|sheeting|w[23]|through[ -]deck|pre-?punched.*"),
)
STUDS = Kind(
    "n_r",
    "one stud per rib",
    "more studs per rib",
    topic=_any_of(_PER_RIB, r"per(rib|trough|flute)|^n ?r\b(?!\.)|每肋|每槽|每波|每排|肋内|单肋"),
    agrees=_any_of(r"1(\.0*)?([^0-9.,].*)?|one\b.*|single.*"),
    phrase=_any_of(
        rf"\b([2-4]|two|three|zwei|drei) ?(no\.? ?|nr\.? ?)?(studs? ?|dubel ?)?{_PER_RIB}",
        r"in pairs|(double|twin|paired|staggered) studs|stud pairs?|pairs? of studs|paarweise|[23]-?reihig",
        r"zweireihig|每肋 ?[23两二三]|双排|双钉|双列",
    ),
    word=_any_of(r"pairs?|paired|double|twin|triple|staggered|[23] ?(studs|rows)"),
)
LIGHTWEIGHT = Kind(
    "concrete_type",
    "normal-weight concrete",
    "lightweight concrete",
    topic=_any_of(r"light ?-?(weight|wt)|\blwa?c?\b|leichtbeton|轻骨料|轻集料|轻质"),
    agrees=_any_of(_NO, r"n[wc].*|normal.*|普通.*"),
    phrase=_any_of(
        r"light ?-?(weight|wt)|\b(s?lwa?c?|lt\.? ?wt)\b(?!-?[0-9])|\blc ?[0-9]{2}\b|lytag|\bleca\b|liapor",
        r"expanded (clay|shale|slate)|\b(9[0-9]|1[0-2][0-9]) ?pcf|leichtbeton|blahton|beton leger",
        r"hormigon ligero|轻骨料|轻集料|轻质|陶粒|軽量|경량",
    ),
    word=_any_of(r"leicht|leger|ligero|轻"),
)
RIBS = Kind(
    "ribs",
    "ribs across the beam",
    "ribs along the beam",
    topic=_any_of(
        r"(deck|rib|sheet|flute|trough|span).*(orient|\bdir|angle|\bruns?\b)",
        r"(orient|direction|angle).*(deck|rib|sheet|flute|trough|span)",
        r"parallel|(spann|rippen|blech|verlege)richtung|[肋板].*方向",
    ),
    agrees=_any_of(r"no?|nein|false|否|(perp|across|trans|cross|normal|quer|senkrecht|垂直|横|⊥|90).*"),
    phrase=_any_of(
        r"(deck|decking|ribs?|sheeting|flutes?|troughs?) (\w+ )?(parallel|along)|parallel (deck|rib|sheet)",
        r"parallel (to|with) (the )?(beam|girder)|parallel zum trager|rippen langs|平行于?钢?梁|肋平行",
    ),
    word=_any_of(r"parall?el[eoa]?|para?\.?|along|longitudinal|langs|laengs|平行|顺肋|∥|\|\||//"),
)
HOLES = Kind(
    "welding",
    "welding through the deck",
    "studs in holes",
    topic=_any_of(r"(?<!web )(?<!bolt )\bholes?\b|punched|pre-?(cut|drilled)|lochung|gelocht|开孔|预留孔"),
    agrees=_any_of(_NO, r"(thr|durch|ungelocht|穿透).*"),
    phrase=_any_of(
        r"pre-? ?(punched|drilled|holed)|pre-? ?cut holes|(in|through|with) holes|(shop|pre)[ -]?welded",
        r"(?<!un)gelocht|pre-?perce|预开孔|预留孔|预冲孔",
    ),
    word=_any_of(r"holes?|punched|pre-?cut|开孔"),
)
KINDS = (DECK, STUDS, LIGHTWEIGHT, RIBS, HOLES)

# A number of studs, which may be those of a rib, a specimen or a whole beam.
STUD_COUNT = _any_of(
    r"^(n|n ?s|n ?sc|n ?studs?|(total )?(studs|connectors))$|^(total )?studs (per|in|/) ?(specimen|test)",
    r"(\bno\b|\bnr\b|\bnum|qty|quantity|count|#|\brows|\blines).*(stud|connector)",
    r"(stud|connector)s?\b.*(\bno\b|\bnum|qty|quantity|count|\brows|\blines)",
    r"anzahl.*(dubel|bolzen)|(dubel|bolzen).*(anzahl|zahl|reihen)|^anzahl$|nombre de goujons|钉.?数|列数|排数",
)
DENSITY = _any_of(
    r"densi|unit ?(weight|wt|mass)|conc.*(weight|wt)|\bpcf\b|(kg|kn|t) ?/ ?d?m\^?3|lbs? ?/ ?(ft|cu)",
    r"^(w ?c|rho|ρ|γ ?c)\b|dichte|wichte|masse vol|容重|密度|重度",
)
# The header of a yes-or-no column in which "no" is the answer that differs from the default.
DEFAULT_AS_QUESTION = {
    DECK.column: _any_of(r"^solid|^voll"),
    STUDS.column: _any_of(r"^single"),
    LIGHTWEIGHT.column: _any_of(r"normal ?-?(weight|wt)|^nwc?\b|normalbeton"),
    RIBS.column: _any_of(r"perpendicular|transverse\W*$|across\W*$|senkrecht"),
    HOLES.column: _any_of(r"thr(ough|u)[ -]?(the )?(deck|sheet)|durchgeschwei|durchschwei|穿透"),
}
NO = re.compile(_NO)
NEGATION = _any_of(r"\b(no(?!\.)|not|non|without|kein\w*|nicht|ohne)\b|非|无|不")
# Under these, LW is someone's initials, and "double" or "longitudinal" is not said of studs or ribs.
OTHER_SUBJECT = _any_of(
    r"\bby\b|operator|engineer|initials|checker|drawn|bearbeiter|prufer|reinforc|rebar|mesh|bewehrung|load|crack",
    r"welder|combination|^(location|element|bars?|shear|test type)$",
)
# What else a number of a stud's or a deck's size may be.
OTHER_MEASURE = _any_of(
    r"spacing|pitch|c/c|centre|center|crs|cover|span|slab|topping|flange|web|beam|steel|bar|mesh|fire|camber",
    r"ratio|util|factor|load|slip|\bage\b|days|cost|price|mass|weight|head|collar|edge|level|floor|qty|count",
    r"abstand|deckung|platte|decke|flansch|间距|保护层|板厚|跨",
)
HEIGHT = _any_of(r"height|depth|\bht\b|length|\blen\b|ho?e?he|la?e?nge|hauteur|altura|高|长|^[hl] ?\w?\b")
WIDTH = _any_of(r"width|breite|largeur|ancho|宽|^(b ?[0o]|w ?r)\b")
THICKNESS = _any_of(r"thick|\bthk|gau?ge|^ga\b|dicke|starke|epaisseur|espesor|厚")

IDENTIFIER = _any_of(
    r"((beam|member|test|specimen|stud|connection|item|case|row) ?)?(id|ref|reference|mark|name|label|tag)",
    r"(beam|member|test|specimen|item|case|row|connection|girder)( ?(no|nr|number|#))?",
    r"date|datum|source|citation|study|series|record|file|database|authors?|laboratory|lab",
    r"trager|bauteil|bezeichnung|probe|versuch|(梁|构件|试件)?(编号|名称)|序号|梁号|试件|日期",
)
ROW_NUMBER = _any_of(r"|no|nr|pos|lfd\.? ?nr|#|index|unnamed: 0")
REMARK = _any_of(r"notes?|remarks?|comments?|description|bemerkung(en)?|anmerkung(en)?|kommentar|备注|说明")
# As the commands write them, in either units.
OUR_RESULT = _any_of(
    r"(pred|prob|fe|input)_.*|[a-z0-9_]+_(kn|kip|knm|kip_ft|kn_per_mm|kip_per_in)",
    r"k_t|k_l|beta|ductility|ductility_class|in_domain|evidence|test_over_pred|in_interval|trained_on",
    r"elements|steps|seconds|failure|n_averaged|s_m_at_peak|studs_for_full|degree|least_degree|\w+_strain",
    r"detailing(_ok)?|rank|studs_provided|degree_ok|(\w+_)?utilisation|outcome|verdict|governs|studs_needed",
    r"(b_eff_used|camber_needed|deflection_\w+)_(mm|in)|transverse_needed_\w+|normal_load_used",
    r"(kinetic|hourglass)_ratio|(s_u|s_m|s_u90|delta_uk|flange_needed|deflection|\w*slip\w*)_(mm|in)",
)


def says(pattern: re.Pattern[str], text: str) -> bool:
    """Whether ``plain`` text holds the pattern, with no "no" or "not" before it."""
    return bool((found := pattern.search(text)) and not NEGATION.search(text[: found.start()]))


def is_label(text: str) -> bool:
    """Whether ``plain`` text under a header such as "Deck" is no profiled sheet, as "Span 1" is not."""
    names_sheet = DECK.phrase.search(text) or re.search(
        r"metal|steel|sheet|profil|rib|\b(4[6-9]|[5-9]\d)\b", text
    )
    return bool(_LABEL.fullmatch(text)) and not names_sheet
