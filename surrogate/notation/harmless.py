"""Headers and cells that use the words of ``signs`` for something else, as a bridge's "Deck" does.

Such a column draws a warning, and never a refusal. The patterns match ``signs.plain`` text.
"""

from collections.abc import Collection

from surrogate.notation.signs import DECK, any_of

BRIDGE_SLAB_MM = 175  # a "deck" so thick is a bridge's solid slab

_NUMBERING = r"(id|no|nr|number|#|ref|reference|mark|label|name|tag)\.?"
_OTHER_MATERIAL = r"partition|cladding|screed|finishes|\bsoil|\bsand\b(?!.*light)|gravel"

# A header with a word such as "deck", "gauge", "holes" or "density", but not about the connection's.
OFF_TOPIC = any_of(
    r"\b(level|elevation|location|zone|area|temp\w*|age|date|cost|factor|serial|channel|reading|count|crack\w*)\b",
    r"\b(skew|slope|pour|contractor|condition|drawing|web|stiffeners?|rebar|bars?|perfobond)\b",
    r"gau?ges? (id|no|nr|name|label|position|type|distance|spacing|range|resistance)\b|\((t|kg)\)",
    r"(track|rail|pressure|displacement|stud|bolt) gau?ge|^ga (ref|no)|(kopf|knoten|steg|stirn)blech|加劲肋",
    r"parallel (flange|test|specimen)|^span angle|^profile width|^l ?w ?[(\[](mm|in|m)\b|^(rho|ρ) ?[slt]\b",
    rf"(stud|reinforcement|aggregate) density|^stud {_NUMBERING}$|^total studs$|studs ?(per|in|/) ?(specimen|test)",
    r"holes? in (the )?(flange|beam|plate)|service holes|bolts per row|^coarse agg",
    _OTHER_MATERIAL,
)
# A header for what a bridge's or a car park's solid deck has too. Only a cell can show a profiled sheet.
OF_ANY_DECK = any_of(
    r"^deck (slab(?!.*rib)|concrete|grade|finish|surfac|overlay|waterproof|cover(?! width)|reinf|joint|panel)",
    r"^deck (segment|stage|status|load|[dl]l\b|overhang|haunch|rating|curing|position|notes?\b|edge|side)",
    r"^(parking|car|upper|lower) deck$|^sheet type$",
)
# Under these, no cell is about the connection: LW is someone's initials, and LC25 a load case.
OTHER_SUBJECT = any_of(
    r"\bby\b|operator|engineer|initials|check|drawn|approv|designer|technician|tested|bearbeiter|prufer|welder",
    r"owner|client|fabricator|^(project|job|site)\b|reinforc|rebar|mesh|bewehrung|load|crack|haunch|waveform",
    r"combination|combo|governing|^(lc|case|wind|cell)$|sensor|transducer|instrument|machine|\brig\b",
    r"^(location|element|bars?|shear|test type)$",
    _OTHER_MATERIAL,
)
# Under these, a lone word such as "Deck", "W2" or "double" is a label, though "ComFlor 60" is still a deck.
OF_LABELS = any_of(
    r"^(zone|grid ?(line)?|level|area|layer|category|component|part|structure|wall|wing|week|batch|axis|slabs)$",
    r"^(member|girder|beam|shear) (type|planes?)$|^(casting|splitting|opening|pocket|grain)|set-?up|^section$",
    rf"^weld( {_NUMBERING})?$",
)
# What else a number of a stud's or a deck's size may be.
OTHER_MEASURE = any_of(
    r"spacing|pitch|c/c|centre|center|crs|cover|span|slab|topping|flange|web|beam|steel|bar|mesh|fire|camber",
    r"ratio|util|factor|load|slip|\bage\b|days|cost|price|mass|weight|head|collar|edge|level|floor|qty|count",
    r"deflect|displace|uplift|\bgap|crack|toleran|slump|^(δ|s ?[um]\b|uc\b|[pqvm] ?([re]d|u)\b)",
    r"abstand|deckung|platte|decke|flansch|间距|保护层|板厚|跨",
)

_PLACES = (
    r"span|bay|pier|bridge|viaduct|crossing|road|street|approach|ramp|abutment|carriageway|level|lvl|storey|"
    r"zone|area|block|stage|phase|segment|panel|pour|feld|ebene|(north|south|east|west)(bound|ern)?|[nsew]b|"
    r"upper|lower|left|right|top|bottom|main|mezz(anine)?|podium|ground|basement|plant|car ?park|parking|"
    r"helideck|weather|terrace|balcony|platform"
)
_PLACE = any_of(
    rf"(.*[^a-z])?({_PLACES})([^a-z].*)?",
    r"(.* )?(floor|roof)( ?\d+)?|first|second|third|\d+(st|nd|rd|th)|gf|dach|屋面|跨\d*|第.*[跨层]",
)
_SOLID_OR_INSTRUMENT = (
    r"concrete|rc|uhpc|pre-?cast|cast.in.\w+|in.?situ|cip|ortbeton|full.depth|omnia|plywood|"
    r"lvdt|lds|lpt|dial|strain|sg|pot|transducer|sensor|laser|ch(annel)?|dic"
)
_NO_SHEET = any_of(
    rf"(.*[^a-z])?({_SOLID_OR_INSTRUMENT})([^a-z].*)?", r"((1[5-9]|[2-4]\d)\d ?(mm)? )?slab|实心板?|平板"
)
# S350 and Z275 are a sheet's steel and coating.
_OF_SHEET = any_of(
    DECK.phrase.pattern,
    r"metal|steel|sheet|profil|rib|galv|tata|kingspan|\b(s(280|320|350)(gd)?|g550|z\d{3})\b",
)
_RIB_HEIGHT = any_of(r"\b(4[6-9]|[5-9]\d)\b")
_US_PROFILE = r"w-?[23]|((pl)?[bnw]|vli?)[- ]?(1[68]|2[02])"
_MARK = any_of(
    rf"(?!({_US_PROFILE})$)(deck|[a-z]{{0,3}})[-. ]?(0\d+|[12]?\d|3[0-5])",
    r"[a-z]|[a-z]{1,3}-\d{3,}|existing|new",
)
_OF_SECTION = any_of(r"^profile? ?(height|depth|ho?e?he)")
_OF_PLATE = any_of(r"^blech(dicke|starke)?\b|^钢板")
MARKS_HEADER = any_of(rf"(deck|profile?)( ?{_NUMBERING})?")


def names_sheet(text: str) -> bool:
    """Whether a cell about a deck shows it to be a steel sheet, as "Galvanised" does."""
    return bool(_OF_SHEET.search(text))


def is_label(text: str) -> bool:
    """Whether a cell under "Deck" or "Gauge" names a place, a solid slab or an instrument, as "Span 1" does."""
    is_other = _PLACE.fullmatch(text) or _NO_SHEET.fullmatch(text)
    return bool(is_other) and not names_sheet(text) and not _RIB_HEIGHT.search(text)


def is_other_size(header: str, size_mm: float) -> bool:
    """Whether a size is that of a bridge's deck, a steel section or a plate, and not of a profiled sheet."""
    if header == "deck width" and 7 <= size_mm < 24:
        return True  # metres: no rib is so wide in inches, and no sheet so narrow
    if _OF_SECTION.search(header):
        return size_mm > 250
    if _OF_PLATE.search(header):
        return 5 <= size_mm <= 30
    return size_mm > 1500 or (size_mm >= BRIDGE_SLAB_MM and "thick" in header)


def are_marks(header: str, texts: Collection[str]) -> bool:
    """Whether a column such as "Deck ID" only numbers the decks: A, 2, D1.

    A mark beside an empty cell or beside "RC" is a kind of deck instead.
    """
    if not (found := MARKS_HEADER.fullmatch(header)) or any(map(names_sheet, texts)):
        return False
    is_numbered = bool(found[2])
    return all(
        _MARK.fullmatch(text)
        or (is_numbered and text.isdigit())
        or (_PLACE.fullmatch(text) and is_label(text))
        for text in texts
    )
