"""What a schedule's own columns say of a beam in words: that it is unpropped, or of a kind that is not covered."""

import re
from typing import NamedTuple

import pandas as pd

from surrogate.beams.inputs import BEAM_INPUTS
from surrogate.inputs.fields import INPUT_COLUMNS

NO_STUDS = "a beam without studs"
_NOT_COVERED = {
    "a cantilever": r"cantil|\bcanti?\b|overhang|back ?span|krag(arm|träger)|porte.[àa].faux|悬[臂挑]",
    "a continuous beam": r"continuous(?!ly)|continuity|\bcont\b|\b([2-9]|two|three|four|multi|double)[ -]?spans?\b"
    r"|\bfixed\b|encastr|(moment|rigid)[ -](conn|frame|joint|end)|hogging|durchlauf|连续",
    "a beam with openings": r"opening|penetration|cellular|castellat|perforated|westok|cellform|cellbeam"
    r"|(web|service|duct)[ -](holes?|cut-?outs?)|holes?\b.* web|öffnung|durchbr[uü]ch|开[孔洞]",
    "a beam under precast planks": r"hollow[ -]?core|(precast|\bpc) (plank|unit)|\bhcu\b",
    "a slim-floor beam": r"slim[ -]?(floor|flor|dek)|\busfb\b",
    "a tapered or curved beam": r"taper|curved|cranked|haunched",
}
_NON_COMPOSITE = r"non[ -]?comp|not composite|no studs|bare steel"
_PROPS = r"prop(s|ped|ping)?\b|shor(es|ed|ing)\b"
_EDGE = r"\b(edge|perimeter|spandrel)\b(?! (dist|trim))|randträger"
_POINT_LOAD = r"(point|concentrated|column) loads?|transfer (beam|girder)"
# A remark on one of these, such as "deck is continuous", says nothing of the beam's supports or props.
_OTHER_SUBJECT = r"deck|sheet|slab|mesh|rebar|reinforc|restrain|brac(ed|ing)|weld|stud"
# After a number, "no" is a count: 2 No openings.
_DENIED_BEFORE = r"\b((?<!\d )no|not|non|without|w/o|un|kein\w*|ohne)[ -]?((?!and\b)\w+ ){0,2}$"
_DENIED_AFTER = r"\w*\s*([:=-]\s*(no|none|n/?a)\b|not\b|none\b)"
_NO = re.compile(r"n|no|none|nil|false|0(\.0)?|[-–—/]*|n/?a|nein|keine?|否|无")
_YES = re.compile(r"y|yes|true|x|✓|1(\.0)?|ja|是|有")
_CLAUSES = re.compile(r"[;,\n]|\.\s|\bbut\b|\bwith\b")
_NOT_OF_THE_BEAM = re.compile(r"project|job|client|engineer|designer|by$|checked|date|deck$")
_OUR_TEXT = ("notes", "outcome", "governs")


class Remarks(NamedTuple):
    not_covered: list[str]  # such as "a cantilever"
    propped: str  # yes, no or nothing
    edge: bool
    point_load: bool


def read(frame: pd.DataFrame) -> list[Remarks]:
    """What each row says about propping and the kind of beam, in the columns that are not inputs."""
    ours = {*INPUT_COLUMNS, *BEAM_INPUTS, *(_OUR_TEXT if "least_degree" in frame else ())}
    columns = [
        (str(name).casefold().replace("_", " "), cells.tolist())
        for name, cells in frame.items()
        if name not in ours and not _NOT_OF_THE_BEAM.match(str(name).casefold())
    ]
    counts = frame.loc[:, ~frame.columns.duplicated()].reindex(columns=["studs", "pitch_mm", "n_r"])
    # If other rows give a number of studs, a row that gives neither that nor a pitch is a non-composite beam.
    bare = (counts["studs"] == 0) | (counts.isna().all(axis=1) & bool(counts["studs"].notna().any()))
    return [
        _of_row(
            [clause for header, cells in columns for clause in _clauses(header, cells[row])], bare.iloc[row]
        )
        for row in range(len(frame))
    ]


def _clauses(header: str, cell: object) -> list[str]:
    """Split a cell into statements. A yes or a size under a header such as "Web openings" gives the header."""
    text = "" if cell is None or cell != cell else str(cell).strip().casefold()
    if not text or re.search(_OTHER_SUBJECT, header):
        return []
    if _NO.fullmatch(text):
        return [f"not {header}"] if re.fullmatch(r"composite\W*", header) else []
    names_a_kind = any(re.search(pattern, header) for pattern in _NOT_COVERED.values())
    if _YES.fullmatch(text) or (names_a_kind and re.search(r"[1-9]", text)):
        return [header]
    return _CLAUSES.split(text)


def _of_row(clauses: list[str], bare: bool) -> Remarks:
    of_the_beam = [
        clause for clause in clauses if not re.search(_OTHER_SUBJECT, clause) or "beam" in clause[:12]
    ]
    not_covered = [
        kind
        for kind, pattern in _NOT_COVERED.items()
        if True in _stated(pattern, clauses if "openings" in kind or "planks" in kind else of_the_beam)
    ]
    if bare or any(re.search(_NON_COMPOSITE, clause) for clause in clauses):
        not_covered.append(NO_STUDS)
    props = _stated(_PROPS, [clause for clause in of_the_beam if not re.search("cantil", clause)])
    propped = "no" if False in props else "yes" if props else ""
    return Remarks(
        not_covered, propped, True in _stated(_EDGE, clauses), True in _stated(_POINT_LOAD, clauses)
    )


def _stated(pattern: str, clauses: list[str]) -> set[bool]:
    """True for each clause that states ``pattern``, and False for each that denies it."""
    return {
        not (
            re.search(_DENIED_BEFORE, clause[: found.start()])
            or re.match(_DENIED_AFTER, clause[found.end() :])
        )
        for clause in clauses
        if (found := re.search(pattern, clause))
    }
