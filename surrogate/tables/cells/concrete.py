"""The ways to state a concrete's strength: mean or specified, on cubes or cylinders, or as a class."""

import numpy as np

from surrogate.inputs.defaults import CYLINDER_OVER_CUBE, MEAN_OVER_SPECIFIED_MPA
from surrogate.inputs.words import strength_said
from surrogate.notation.column import Cells, Mask, Objects, text_of
from surrogate.notation.numbers import Numbers
from surrogate.tables.cells.draft import Draft
from surrogate.tables.formats.grid import warn
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.vocabulary import F_C_PRIME, Meaning, Rank

_CUBE_SYMBOLS = {"fcu", "fcum", "fcube", "fccube", "fcmcube", "cubestrength"}
_CUBE_SYMBOLS |= {"würfeldruckfestigkeit", "立方体抗压强度"}
_CHARACTERISTIC_CUBE_SYMBOLS = ("fckcube", "fcuk")
_CHARACTERISTIC_SYMBOLS = ("fck", "fckcyl", "specifiedstrength", "specifiedconcretestrength")
_MEAN_SYMBOLS = ("fcm", "fcmcyl", "fcum", "fcmcube")
_GRADE_WORDS = ("grade", "class", "güte", "klasse", "等级")
_OUR_KSI = "f_c_ksi is taken as a mean strength: if it is f'c, give --f-c-basis specified"
_MATERIAL_SYMBOLS = ("concrete", "beton", "混凝土", "slabmaterial")


def read_strength(
    draft: Draft, cells: Cells, header: str, meaning: Meaning, numbers: Numbers, specified: bool
) -> None:
    """Settle ``f_c_mpa``, and the ``f_c_basis`` and ``concrete_type`` that its header or cells imply.

    With ``specified``, f'c is the specified strength; without, it is the mean.
    """
    strength = draft.numbers["f_c_mpa"]
    symbol = meaning.symbol
    is_class, is_grade = _read_words(draft, cells, meaning, numbers)
    basis = draft.words.get("f_c_basis", np.full(len(strength), None))
    stated = basis.astype(bool)
    if meaning.rank < Rank.MAPPED and any(word in symbol for word in _GRADE_WORDS):
        is_grade |= ~is_class & (strength > 0) & ~_in_us_units(cells, meaning)
    elif meaning.rank < Rank.MAPPED and symbol in _MATERIAL_SYMBOLS and not meaning.unit:
        is_grade |= ~stated & (strength > 0) & cells.where(lambda cell: text_of(cell)[-1:].isdigit())
        is_grade &= ~is_class
    on_cubes = ~is_class & (symbol in _CHARACTERISTIC_CUBE_SYMBOLS) | (is_grade & (basis == "cube"))
    # Under fck, a Chinese C30 would still be a cube class, unless the user says otherwise.
    told = symbol in _CHARACTERISTIC_CUBE_SYMBOLS or (meaning.rank == Rank.MAPPED and symbol == "fck")
    unsettled = is_grade & ~stated & (not told)
    for row in np.flatnonzero(unsettled).tolist():
        draft.faults[row, "f_c_mpa"] = (
            f"{text_of(cells[row])!r} may be a cube or a cylinder class; write it like C30/37, or give "
            f"{map_option(header, 'fck')} for cylinders, {map_option(header, 'fck,cube')} for cubes"
            + (f", or {map_option(header, 'fcm')} for a mean" if text_of(cells[row])[0].isdigit() else "")
        )
    named = symbol in (*_CHARACTERISTIC_SYMBOLS, *_CHARACTERISTIC_CUBE_SYMBOLS)
    characteristic = (is_class | is_grade | named) & ~unsettled
    _add_margin(draft, characteristic, on_cubes)
    if symbol in _CUBE_SYMBOLS:
        _imply(draft, ~characteristic, "cube", ("cube", "cube100"))
    elif "cyl" in symbol:
        _imply(draft, ~characteristic, "cylinder", ("cylinder", "specified"))
    in_us_units = _in_us_units(cells, meaning)
    open_rows = ~characteristic & ~stated
    if header == "f_c_ksi":  # as we write a mean in US units
        if specified and open_rows.any():
            warn(_OUR_KSI)
        draft.remark(open_rows & specified, _OUR_KSI)
    elif header.startswith("f_c_"):
        if (open_rows & in_us_units).any():
            _mean_or_specified(draft, open_rows & in_us_units, cells, header, meaning, specified)
    elif symbol not in _MEAN_SYMBOLS:
        _mean_or_specified(draft, open_rows, cells, header, meaning, specified)
    if specified:
        draft.strengths = _as_typed(draft, cells, header, characteristic, in_us_units)


def _as_typed(draft: Draft, cells: Cells, header: str, characteristic: Mask, in_us_units: Mask) -> Objects:
    """Each strength that was converted, in the user's own words, for a calculation sheet."""
    if not (characteristic | in_us_units).any():
        return np.full(len(cells), "", dtype=object)
    texts = cells.each(
        lambda cell: f"{header} = {text}" if (text := text_of(cell)).replace(".", "").isdigit() else text
    )
    is_specified = draft.words.get("f_c_basis", np.full(len(cells), None)) == "specified"
    basis = np.where(characteristic, "", np.where(is_specified, ", specified", ", mean"))
    return np.where(characteristic | in_us_units, texts + basis.astype(object), "")


def _read_words(draft: Draft, cells: Cells, meaning: Meaning, numbers: Numbers) -> tuple[Mask, Mask]:
    """Read the cells that are not plain numbers. Gives the rows with a class (C30/37), and with a grade (C30)."""
    is_class = np.zeros(len(cells), dtype=bool)
    is_grade = np.zeros(len(cells), dtype=bool)
    worded = [row for row, column in draft.faults if column == "f_c_mpa"]
    read = cells.each(lambda cell: strength_said(text_of(cell), meaning.unit, numbers)) if worded else ()
    for row in worded:
        cell = read[row]
        if np.isnan(cell.mpa):
            continue
        del draft.faults[row, "f_c_mpa"]
        draft.numbers["f_c_mpa"][row] = cell.mpa
        is_class[row] = cell.is_class
        is_grade[row] = cell.is_grade
        types = draft.word("concrete_type")
        if types[row] and cell.concrete_type and types[row] != cell.concrete_type:
            draft.faults[row, "concrete_type"] = f"{types[row]} contradicts {text_of(cells[row])!r}"
        types[row] = types[row] or cell.concrete_type
    return is_class, is_grade


def _add_margin(draft: Draft, characteristic: Mask, on_cubes: Mask) -> None:
    """Turn characteristic strengths into mean cylinder strengths."""
    strength = draft.numbers["f_c_mpa"]
    # Adding the margin must not lift 4 ksi, mistaken for MPa, into the limits.
    for row in np.flatnonzero(characteristic & (strength < 10)).tolist():
        draft.faults[row, "f_c_mpa"] = (
            f"{strength[row]:g} MPa is too low for a characteristic strength; is it in ksi?"
        )
    strength[characteristic & on_cubes] *= CYLINDER_OVER_CUBE
    strength[characteristic] += MEAN_OVER_SPECIFIED_MPA
    if "f_c_basis" in draft.words:
        basis = draft.words["f_c_basis"]
        # The strength is now a mean on cylinders, and must not be converted a second time.
        basis[characteristic & ((basis == "specified") | (on_cubes & (basis == "cube")))] = "cylinder"
        _imply(draft, characteristic, "cylinder", ("cylinder",))


def _imply(draft: Draft, rows: Mask, implied: str, allowed: tuple[str, ...]) -> None:
    if "f_c_basis" not in draft.words and implied == "cylinder":
        return
    basis = draft.words.setdefault("f_c_basis", np.full(len(rows), None))
    basis[rows & ~basis.astype(bool)] = implied
    for row in np.flatnonzero(rows & ~np.isin(basis, allowed)).tolist():
        draft.faults[row, "f_c_basis"] = (
            f"{basis[row]!r} contradicts the strength, which is given for a {implied}"
        )


def _mean_or_specified(
    draft: Draft, rows: Mask, cells: Cells, header: str, meaning: Meaning, specified: bool
) -> None:
    """Decide whether a strength is the mean or the specified one, where the table does not say, and note it."""
    on_cubes = meaning.symbol in _CUBE_SYMBOLS
    # A US schedule has no other strength than f'c, however it is typed.
    prime = rows & (not on_cubes) & ((meaning.symbol == F_C_PRIME) | _in_us_units(cells, meaning))
    if not specified:
        if not draft.tests:
            draft.remark(prime, f"{header} is taken as the mean strength: --f-c-basis specified adds 8 MPa")
        return
    draft.word("f_c_basis")[prime] = "specified"
    draft.remark(prime, f"{header} is taken as the specified strength")
    option = map_option(header, "fck,cube" if on_cubes else "fck")
    draft.remark(rows & ~prime, f"{header} is taken as a mean strength: if it is specified, give {option}")


def _in_us_units(cells: Cells, meaning: Meaning) -> Mask:
    by_header = bool(meaning.unit and meaning.unit.us)
    if by_header or cells.bare_numbers:
        return np.full(len(cells), by_header)
    return cells.where(lambda cell: "si" in text_of(cell).casefold())
