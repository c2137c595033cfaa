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


def any_of(*patterns: str) -> re.Pattern[str]:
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
SHORT_REMARK_WORDS = 5  # a longer remark is prose, which may be about anything
REENTRANT = any_of(
    r"re-?entrant|dovetail|schwalbenschwanz|holorib|super ?rib|superib|bondek|condeck|cofrastra|\b(rf ?55|kf ?57)\b",
    r"(com ?flor|\bcf) ?51\b|multi ?deck ?50\b|\br ?51\b|versa-?dek|epicore|闭口|缩口",
)
_STEEL_SECTION = (
    r"(ip[en]|he|ub|uc|uk[bc]|ism?b|w|h[nmw]?) ?-?[abm]? ?[0-9].*|[0-9]+ ?[x×] ?[0-9]+ ?[x×].*|[0-9x× ]+[uw][bc].*"
    r"|ipe|he[abm]|u[bc]|[ih]([ -](section|beam))?|rolled|welded|box|.*girder"
)
# Phrases that hold a sign, but are not said of the slab.
_OTHER_THING = any_of(
    r"(light ?-?(weight|wt)|\blw) (partition|cladding|screed|block|wall)",
    r"trapezoid\w* (load|box|haunch|stiffener)|dovetail (slot|channel)|ga(u?ge)? angle",
)

DECK = Kind(
    "deck",
    "a solid slab",
    "a deck",
    topic=any_of(
        r"(?<!bridge )(\bdeck(?!e|ung)|deck\b)|decking|sheeting|\bribs?(?!b)|trough|flute|corrugat",
        rf"{_SHEET}d? ?{_SIZE}|{_SIZE} of (the )?{_SHEET}|^(steel )?sheet ?[(\[]|^profiled?\b|^profil$",
        r"(?<!strain )(?<!slip )(?<!dial )\bgau?ge\b(?! length)|^ga\b|^(h ?[pr]|b ?[0o]|w ?r)\b",
        r"blech|rippe|sicke|trapez|\bbac\b|nervure|\btole\b|chapa|nervio|greca|lamiera|staalplaat",
        r"板型|压型|楼承|承板|肋|波高|波宽|槽宽|钢板|デッキ|데크|профнастил|настил|гофр",
    ),
    agrees=any_of(_NO, r"(solid|flat|no deck|voll|massiv|实心|现浇).*", _STEEL_SECTION),
    phrase=any_of(
        r"com ?flor|multi ?deck|rib ?deck|holorib|super ?rib|superib|hi-?bond|cofra(plus|stra|dal)|metfloor",
        r"bondek|condeck|kingflor|formlok|vulcraft|verco\b|hoesch|\b[1-3](\.5)? ?-?vl[ir]?(?![a-z])",
        r"\b(cf|tr|md) ?(46|5[01]|60|70|80)\b|\byxb? ?[0-9]{2}-[0-9]{3}|\b(1[68]|2[02]) ?(ga|gage|gauge)\b",
        r"(metal|steel|composite|profiled|ribbed|\bin|\") ?(deck|sheeting)|decking|composite slab",
        r"trapezoid|re-?entrant|dovetail|(profil|trapez|verbund)blech|bac acier|压型|楼承板",
        r"[0-9] ?(studs? ?)?(per|/) ?(rib|trough|flute)|\b(deck|ribs?) (perp|parallel|transverse)",
    ),
    word=any_of(r"deck|profiled|ribbed|sheeting|w[23]|through[ -]deck|pre-?punched.*"),
)
STUDS = Kind(
    "n_r",
    "one stud per rib",
    "more studs per rib",
    topic=any_of(_PER_RIB, r"per(rib|trough|flute)|^n ?r\b(?!\.)|每肋|每槽|每波|每排|肋内|单肋"),
    agrees=any_of(r"1(\.0*)?([^0-9.,].*)?|one\b.*|single.*"),
    phrase=any_of(
        rf"\b([2-4]|two|three|zwei|drei) ?(no\.? ?|nr\.? ?)?(studs? ?|dubel ?)?{_PER_RIB}",
        r"in pairs|(double|twin|paired|staggered) studs|stud pairs?|pairs? of studs|paarweise|[23]-?reihig",
        r"zweireihig|每肋 ?[23两二三]|双排|双钉|双列",
    ),
    word=any_of(r"pairs?|paired|double|twin|triple|staggered|[23] ?(studs|rows)"),
)
LIGHTWEIGHT = Kind(
    "concrete_type",
    "normal-weight concrete",
    "lightweight concrete",
    topic=any_of(r"light ?-?(weight|wt)|\blwa?c?\b|leichtbeton|轻骨料|轻集料|轻质"),
    agrees=any_of(_NO, r"n[wc].*|normal.*|普通.*", r"[2-9]([.,]\d+)?"),  # l_w is a weld's length
    phrase=any_of(
        r"light ?-?(weight|wt)|\b(s?lwa?c?|lt\.? ?wt)\b(?!-?[0-9])|\blc ?(12|16|[2-8][05])\b|lytag|\bleca\b|liapor",
        r"expanded (clay|shale|slate)|\b(9[0-9]|1[0-2][0-9]) ?pcf|leichtbeton|blahton|beton leger",
        r"hormigon ligero|轻骨料|轻集料|轻质|陶粒|軽量|경량",
    ),
    word=any_of(r"leicht|leger|ligero|轻"),
)
RIBS = Kind(
    "ribs",
    "ribs across the beam",
    "ribs along the beam",
    topic=any_of(
        r"(deck|rib|sheet|flute|trough|span).*(orient|\bdir|angle|\bruns?\b)",
        r"(orient|direction|angle).*(deck|rib|sheet|flute|trough|span)",
        r"parallel|(spann|rippen|blech|verlege)richtung|[肋板].*方向",
    ),
    agrees=any_of(
        r"no?|nein|false|否|(perp|across|trans|cross|normal|quer|senkrecht|垂直|横|⊥|90).*",
        r"n[-/]?s|e[-/]?w|[xy]|one.way",  # a direction on plan says nothing without the beam's
    ),
    phrase=any_of(
        r"(deck|decking|ribs?|sheeting|flutes?|troughs?) (\w+ )?(parallel|along)|parallel (deck|rib|sheet)",
        r"parallel (to|with) (the )?(beam|girder)|parallel zum trager|rippen langs|平行于?钢?梁|肋平行",
    ),
    word=any_of(r"parall?el[eoa]?|para?\.?|along|longitudinal|langs|laengs|平行|顺肋|∥|\|\||//"),
)
HOLES = Kind(
    "welding",
    "welding through the deck",
    "studs in holes",
    topic=any_of(r"(?<!web )(?<!bolt )\bholes?\b|punched|pre-?(cut|drilled)|lochung|gelocht|开孔|预留孔"),
    agrees=any_of(_NO, r"(thr|durch|ungelocht|穿透).*"),
    phrase=any_of(
        r"pre-? ?(punched|drilled|holed)|pre-? ?cut holes|(in|through|with) holes|(shop|pre)[ -]?welded",
        r"(?<!un)gelocht|pre-?perce|预开孔|预留孔|预冲孔",
    ),
    word=any_of(r"holes?|punched|pre-?cut|开孔"),
)
KINDS = (DECK, STUDS, LIGHTWEIGHT, RIBS, HOLES)

# A number of studs, which may be those of a rib, a specimen or a whole beam.
STUD_COUNT = any_of(
    r"^(n|n ?s|n ?sc|n ?studs?|(total )?(studs|connectors))$|^(total )?studs (per|in|/) ?(specimen|test)",
    r"(\bno\b|\bnr\b|\bnum|qty|quantity|count|#|\brows|\blines).*(stud|connector)",
    r"(stud|connector)s?\b.*(\bno\b|\bnum|qty|quantity|count|\brows|\blines)",
    r"anzahl.*(dubel|bolzen)|(dubel|bolzen).*(anzahl|zahl|reihen)|^anzahl$|nombre de goujons|钉.?数|列数|排数",
)
DENSITY = any_of(
    r"densi|unit ?(weight|wt|mass)|conc.*(weight|wt)|\bpcf\b|(kg|kn|t) ?/ ?d?m\^?3|lbs? ?/ ?(ft|cu)",
    r"^(w ?c|rho|ρ|γ ?c)\b|dichte|wichte|masse vol|容重|密度|重度",
)
# The header of a yes-or-no column in which "no" is the answer that differs from the default.
DEFAULT_AS_QUESTION = {
    DECK.column: any_of(r"^solid|^voll"),
    STUDS.column: any_of(r"^single"),
    LIGHTWEIGHT.column: any_of(r"normal ?-?(weight|wt)|^nwc?\b|normalbeton"),
    RIBS.column: any_of(r"perpendicular|transverse\W*$|across\W*$|senkrecht"),
    HOLES.column: any_of(r"thr(ough|u)[ -]?(the )?(deck|sheet)|durchgeschwei|durchschwei|穿透"),
}
NO = re.compile(_NO)
NEGATION = any_of(r"\b(no(?!\.)|not|non|without|kein\w*|nicht|ohne)\b|非|无|不")
HEIGHT = any_of(r"height|depth|\bht\b|length|\blen\b|ho?e?he|la?e?nge|hauteur|altura|高|长|^[hl] ?\w?\b")
WIDTH = any_of(r"width|breite|largeur|ancho|宽|^(b ?[0o]|w ?r)\b")
THICKNESS = any_of(
    r"thick|\bthk|gau?ge|^ga\b|^t ?[a-z]?\b|dicke|starke|dikte|epaisseur|espes|spessore|grubo|толщ|厚"
)

IDENTIFIER = any_of(
    r"((beam|member|test|specimen|stud|connection|item|case|row) ?)?(id|ref|reference|mark|name|label|tag)",
    r"(beam|member|test|specimen|item|case|row|connection|girder)( ?(no|nr|number|#))?",
    r"date|datum|source|citation|study|series|record|file|database|authors?|laboratory|lab",
    r"trager|bauteil|bezeichnung|probe|versuch|(梁|构件|试件)?(编号|名称)|序号|梁号|试件|日期",
)
ROW_NUMBER = any_of(r"|no|nr|pos|lfd\.? ?nr|#|index|unnamed: 0")
REMARK = any_of(r"notes?|remarks?|comments?|description|bemerkung(en)?|anmerkung(en)?|kommentar|备注|说明")
# As the commands write them, in either units.
OUR_RESULT = any_of(
    r"(pred|prob|fe|input)_.*|[a-z0-9_]+_(kn|kip|knm|kip_ft|kn_per_mm|kip_per_in)",
    r"k_t|k_l|beta|ductility|ductility_class|in_domain|evidence|test_over_pred|in_interval|trained_on",
    r"elements|steps|seconds|failure|n_averaged|s_m_at_peak|studs_for_full|degree|least_degree|\w+_strain",
    r"detailing(_ok)?|rank|studs_provided|degree_ok|(\w+_)?utilisation|outcome|verdict|governs|studs_needed",
    r"(b_eff_used|camber_needed|deflection_\w+)_(mm|in)|transverse_needed_\w+|normal_load_used",
    r"(kinetic|hourglass)_ratio|(s_u|s_m|s_u90|delta_uk|flange_needed|deflection|\w*slip\w*)_(mm|in)",
)


def says(pattern: re.Pattern[str], text: str) -> bool:
    """Whether ``plain`` text holds the pattern, and neither denies it nor says it of something else."""
    text = _OTHER_THING.sub("", text)
    return bool((found := pattern.search(text)) and not NEGATION.search(text[: found.start()]))
