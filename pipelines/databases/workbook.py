"""An archive or a workbook, as the cells of its sheets ``Database`` and ``Notes``."""

import hashlib
import io
import re
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from openpyxl import Workbook, load_workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from surrogate.errors import InputError

_MAX_UNPACKED_MB = 50  # the largest archive is 1.2 MB
_MAX_ROWS = 5000
_MAX_COLUMNS = 200
_LOAD_HEADER = re.compile(r"\s*P[\W_]*e[\W_]*m\b", re.IGNORECASE)
_SUMMARY_LABEL = re.compile(
    r"(min(imum)?|max(imum)?|mean|average|median|st\.? ?dev|std|standard deviation|cov|count|total)\W*",
    re.IGNORECASE,
)
SPECIMEN, AUTHOR, REFERENCE = "B", "C", "D"

Cell = str | float | None


@dataclass(frozen=True)
class Sheet:
    """The tests of one workbook. Cells are keyed by column letter, and rows by their number in the sheet."""

    headers: dict[str, str]
    rows: dict[int, dict[str, Cell]]
    references: dict[int, str]
    zip_sha256: str | None  # None for a workbook that was unpacked


def read_sheet(path: Path) -> Sheet:
    """Read a workbook, or the one workbook in a zip. A formula gives the result that was saved with it."""
    content = path.read_bytes()
    try:
        unpacked = _unpacked(content)
        values, formulas = (_load(unpacked, data_only) for data_only in (True, False))
    except InputError:
        raise
    except Exception as error:  # openpyxl, zipfile and the XML parsers each raise their own kinds
        raise InputError("the file is damaged, or is neither a zip nor an xlsx workbook") from error
    sheets = {sheet.title.strip().casefold(): sheet for sheet in values.worksheets}
    if "database" not in sheets:
        raise InputError(f"there is no sheet Database, only {', '.join(values.sheetnames)}")
    rows = _cells(sheets["database"], formulas[sheets["database"].title])
    header_row = next(
        (number for number, row in rows.items() if any(_LOAD_HEADER.match(str(c)) for c in row.values())),
        None,
    )
    if header_row is None:
        raise InputError("the sheet Database has no header Pem (kN), so this is none of the three workbooks")
    notes = sheets.get("notes")
    return Sheet(
        headers={letter: text(cell) for letter, cell in rows[header_row].items()},
        rows={number: row for number, row in rows.items() if number > header_row and _is_test(row)},
        references=_references(_cells(notes, formulas[notes.title])) if notes else {},
        zip_sha256=None if unpacked is content else hashlib.sha256(content).hexdigest(),
    )


def text(cell: Cell) -> str:
    """A cell as one line of text."""
    return f"{cell:.12g}" if isinstance(cell, float) else " ".join((cell or "").split())


def _unpacked(content: bytes, is_inner: bool = False) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_MB * 1e6:
            raise InputError(f"it unpacks to over {_MAX_UNPACKED_MB} MB, so it is none of the three archives")
        if is_inner or "[Content_Types].xml" in archive.namelist():
            return content
        workbooks = [
            name
            for name in archive.namelist()
            if name.lower().endswith((".xlsx", ".xlsm"))
            and not PurePosixPath(name).name.startswith((".", "~$"))  # left by macOS and Excel
        ]
        if len(workbooks) != 1:
            raise InputError(
                f"the zip holds {len(workbooks)} xlsx workbooks, not one: unpack it and name them"
            )
        return _unpacked(archive.read(workbooks[0]), is_inner=True)


def _load(content: bytes, data_only: bool) -> Workbook:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and drawings, which we do not read
        return load_workbook(io.BytesIO(content), data_only=data_only, keep_links=False)


def _cells(values: Worksheet, formulas: Worksheet) -> dict[int, dict[str, Cell]]:
    rows: dict[int, dict[str, Cell]] = {}
    last_row = min(values.max_row, _MAX_ROWS)
    for cells in values.iter_rows(max_row=last_row, max_col=min(values.max_column, _MAX_COLUMNS)):
        for cell in cells:
            value = cell.value
            if value is None and cell.data_type == "n" and formulas[cell.coordinate].data_type == "f":
                value = "a formula without a saved result: open the workbook in a spreadsheet and save it"
            elif type(value) in (int, float):
                # A cell formatted as a percentage keeps its sign, or a (%) in the header would divide it twice.
                value = f"{value * 100:.12g}%" if cell.number_format.endswith("%") else float(value)
            elif value is not None:
                value = str(value).strip() or None
            if value is not None:
                rows.setdefault(cell.row, {})[get_column_letter(cell.column)] = value
    for merged in values.merged_cells.ranges:
        letter = get_column_letter(merged.min_col)
        if (value := rows.get(merged.min_row, {}).get(letter)) is not None:
            for number in range(merged.min_row + 1, min(merged.max_row, last_row) + 1):
                rows.setdefault(number, {})[letter] = value
    return dict(sorted(rows.items()))


def _is_test(row: dict[str, Cell]) -> bool:
    """A test has a name and numbers, unlike a footnote or a row of statistics."""
    labels = [text(row[letter]) for letter in (SPECIMEN, AUTHOR, REFERENCE) if letter in row]
    has_numbers = sum(bool(re.match(r"\d", text(cell))) for cell in row.values()) >= 3
    return bool(labels) and has_numbers and not any(map(_SUMMARY_LABEL.fullmatch, labels))


def _references(notes: dict[int, dict[str, Cell]]) -> dict[int, str]:
    """The citation under each code. A code in brackets outranks a bare number, which may number a note."""
    found: dict[int, str] = {}
    for pattern in (r"(\d+)\.?", r"\[\s*(\d+)\s*\]\.?"):
        for row in notes.values():
            if (code := re.fullmatch(pattern, text(row.get("A")))) and "B" in row:
                found[int(code[1])] = text(row["B"])
    return found
