"""Excel workbooks, as their authors see them.

The sheets' XML is read here, as a stream. Libraries give a formula or its value but not both, hold every
style in memory, and fail on strict workbooks and on styles that Excel itself accepts.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from string import digits
from typing import IO
from xml.parsers import expat

from surrogate.errors import InputError
from surrogate.notation.column import NEVER_CALCULATED, is_blank
from surrogate.tables.formats.grid import (
    MAX_COLUMNS,
    Grid,
    Row,
    Score,
    find_header,
    listed,
    refusing_damage,
    too_large,
    warn,
)

MAX_UNPACKED_MB = 200
MAX_STYLES_MB = 20
MAX_PACKING = 100  # real sheets pack 5 to 30 times
MAX_TAGS_PER_BYTE = 5  # real sheets have up to 2 for each packed byte
SHEET_ROWS = 1_048_576
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
# A sheet may have millions of cells that are only formatted, so they are not parsed.
_ONLY_FORMATTED = re.compile(rb'<c r="\w+"( s="\d+")? ?/>(?=<c r=|</row)')
_ESCAPE = re.compile("_x(00[0-9A-F]{2})_")


def workbook_grid(file: IO[bytes], sheet: str | None, score: Score) -> Grid:
    """The sheet named, else ``Database``, else the first visible one with the most convincing header."""
    with refusing_damage("xlsx workbook"):
        book = _Book(zipfile.ZipFile(file))
    named = [
        name for name in book.sheets if name.strip().casefold() == (sheet or "Database").strip().casefold()
    ]
    if sheet and not named:
        raise InputError(f"there is no sheet {sheet!r}; the sheets are {', '.join(book.sheets)}")
    scores = {name: find_header(book.rows(name, quiet=True), score)[0] for name in named or book.visible}
    if not scores:
        raise InputError("the workbook has no visible sheet")
    title = max(scores, key=scores.__getitem__)
    if rivals := [repr(name) for name in scores if name != title and scores[name] >= 2]:
        warn(f"only the sheet {title!r} was read, not {', '.join(rivals)}; --sheet chooses another")
    grid = find_header(book.rows(title, quiet=False), score)[1]
    return grid._replace(place="sheet row", sheets=[title, *(s for s in scores if s != title and scores[s])])


def _too_large(what: str, limit: str) -> InputError:
    return too_large(f"the workbook's {what}", f"{limit}; save the table as CSV")


class _Book:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        self._archive = archive
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_MB * 1e6:
            raise _too_large("unpacked size", f"{MAX_UNPACKED_MB} MB")
        if sum(m.file_size for m in members if m.file_size > MAX_PACKING * m.compress_size) > 5e6:
            raise _too_large("unpacked size", f"{MAX_PACKING} times its own")
        if "content.xml" in archive.namelist():
            raise InputError("an OpenDocument file cannot be read: save it as xlsx or CSV")
        main = next(part for kind, part in self._parts("").values() if kind == "officeDocument")
        parts = self._parts(main)
        settings = [
            (tag, given)
            for tag, given, *_ in self._elements(main)
            if tag in ("sheet", "calcPr", "workbookPr")
        ]
        flags = {key for _, given in settings for key, value in given.items() if value in ("1", "true")}
        # A program that cannot calculate saves 0 for each formula, and asks Excel to do so on opening.
        self._uncalculated = "fullCalcOnLoad" in flags or all(tag != "calcPr" for tag, _ in settings)
        self._from_1904 = "date1904" in flags
        self.sheets: dict[str, str] = {}
        self.visible: list[str] = []
        for given in (given for tag, given in settings if tag == "sheet"):
            kind, part = parts[next(given[key] for key in given if key.endswith(":id"))]
            if kind == "worksheet":
                self.sheets[given["name"]] = part
                self.visible += [given["name"]] * (given.get("state", "visible") == "visible")
        shared = {kind: part for kind, part in parts.values() if part in archive.namelist()}
        self._strings = [
            text for tag, _, text, _ in self._elements(shared.get("sharedStrings")) if tag == "si"
        ]
        if "styles" in shared and archive.getinfo(shared["styles"]).file_size > MAX_STYLES_MB * 1e6:
            raise _too_large("size of styles", f"{MAX_STYLES_MB} MB")
        codes = dict(BUILTIN_FORMATS)
        self._formats: dict[str, str] = {}
        for tag, given, _, parent in self._elements(shared.get("styles")):
            if (parent, tag) == ("numFmts", "numFmt"):
                codes[int(given["numFmtId"])] = given.get("formatCode", "")
            elif (parent, tag) == ("cellXfs", "xf"):
                self._formats[str(len(self._formats))] = codes.get(int(given.get("numFmtId", 0)), "")

    def _parts(self, owner: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that ``owner`` refers to, by its id."""
        folder, name = posixpath.split(owner)
        parts = {}
        for _, link, *_ in self._elements(posixpath.join(folder, "_rels", f"{name}.rels")):
            if "Id" in link:
                path = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
                parts[link["Id"]] = posixpath.basename(link["Type"]), path
        return parts

    def _elements(self, part: str | None) -> Iterator[tuple[str, dict[str, str], str, str]]:
        """Each element as it ends: its tag, attributes, text and parent's tag. Runs of text join their cell's."""
        if part is None:
            return
        unfinished: list[tuple[str, dict[str, str], list[str]]] = [("", {}, [])]
        finished = []

        def end(_: str) -> None:
            tag, given, texts = unfinished.pop()
            if tag in ("t", "r", "is"):
                unfinished[-1][2].extend(texts)
            else:
                finished.append((tag, given, "".join(texts), unfinished[-1][0]))

        def characters(text: str) -> None:
            if unfinished[-1][0] in ("t", "v", "f"):
                unfinished[-1][2].append(text)

        def refuse(*_: object) -> None:
            raise expat.ExpatError("no workbook declares entities, nests so deeply, or has so long a cell")

        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda tag, given: unfinished.append((tag.rpartition(":")[2], given, []))
        parser.EndElementHandler = end
        parser.CharacterDataHandler = characters
        parser.StartDoctypeDeclHandler = refuse
        idle_blocks = 0
        with self._archive.open(part) as source:
            while block := source.read(1 << 16):
                parser.Parse(_ONLY_FORMATTED.sub(b"", block))
                idle_blocks = 0 if finished else idle_blocks + 1
                if idle_blocks > 20 or len(unfinished) > 100:
                    refuse()
                yield from finished
                finished.clear()
        parser.Parse(b"", True)

    def rows(self, sheet: str, quiet: bool) -> Iterator[Row]:
        """The rows that hold anything. A cell that is merged downwards is repeated in each of its rows."""
        from openpyxl.utils import column_index_from_string as column_number

        with refusing_damage("xlsx workbook"):
            part = self._archive.getinfo(self.sheets[sheet])
            content = self._archive.read(part)
            if content.count(b"<") > 2e6 + MAX_TAGS_PER_BYTE * part.compress_size:
                raise _too_large("number of cells", "what a file of its size holds")
            merges: dict[int, list[tuple[int, int]]] = {}
            for letters, first, last in _MERGED.findall(content):
                merges.setdefault(int(first), []).append((column_number(letters.decode()) - 1, int(last)))
            del content
            spanning: dict[int, tuple[object, int]] = {}
            cells: dict[int, object] = {}
            inner: dict[str, str] = {}
            hidden: dict[str, set[int]] = {"row": set(), "column": set()}
            results: dict[str, str] = {}  # the first cell whose formula gives 0, and the first with more
            number, place, width = 0, -1, 0
            for tag, given, text, _ in self._elements(self.sheets[sheet]):
                is_hidden = given.get("hidden") in ("1", "true")
                if tag in ("v", "f"):
                    inner[tag] = text
                elif tag == "c":
                    place = column_number(given["r"].rstrip(digits)) - 1 if "r" in given else place + 1
                    if not is_blank(value := self._value(given, inner.get("v", text), inner.get("f"))):
                        cells[min(place, MAX_COLUMNS)] = value
                    if "f" in inner:
                        results.setdefault("0" if value == 0 else "other", given.get("r", ""))
                    inner.clear()
                elif tag == "col" and is_hidden:
                    hidden["column"].update(range(int(given["min"]), min(int(given["max"]), MAX_COLUMNS) + 1))
                elif tag == "row":
                    number, place = int(given.get("r", number + 1)), -1
                    if number > SHEET_ROWS:
                        raise too_large("the number of rows", f"{SHEET_ROWS:,} in a sheet")
                    if cells:
                        spanning |= {
                            at: (cells.get(at), last) for at, last in merges.get(number, ()) if at in cells
                        }
                        cells |= {at: value for at, (value, last) in spanning.items() if number <= last}
                        hidden["row"].update([number] * is_hidden)
                        width = max(width, max(cells) + 1)
                        yield number, [cells.get(at) for at in range(max(cells) + 1)]
                        cells.clear()
        hidden["column"] &= set(range(width + 1))
        if list(results) == ["0"] and not quiet:
            warn(f"every formula, from {results['0']} on, gives 0; has the workbook been calculated?")
        for kind, numbers in hidden.items():
            if numbers and not quiet:
                warn(f"what is hidden was read like the rest: sheet {kind} {listed(sorted(numbers))}")

    def _value(self, given: dict[str, str], text: str, formula: str | None) -> object:
        kind = given.get("t", "n")
        if formula is not None and (
            text in ("", "0", "0.0") if self._uncalculated else not text and kind != "str"
        ):
            return f"={formula} {NEVER_CALCULATED}"
        if kind == "e":
            return text or "#N/A"
        if kind == "b" and text:
            return text in ("1", "true")
        if kind != "n" or not text:
            text = self._strings[int(text)] if kind == "s" and text else text
            return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
        value = int(text) if text.lstrip("-").isdigit() else float(text)
        code = self._formats.get(given.get("s", "0"), "General")
        return value if code == "General" else _as_shown(value, code, self._from_1904)


def _as_shown(value: float, code: str, from_1904: bool) -> float | str:
    """A number whose format changes its meaning: a date, a percentage, or a label such as 007."""
    from openpyxl.styles.numbers import is_date_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    if is_date_format(code):
        date = from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH) if 0 <= value < 2e6 else "#####"
        return str(date).removesuffix(" 00:00:00")
    if isinstance(value, int) and re.fullmatch("00+", code):
        return str(value).zfill(len(code))
    return f"{value * 100:.12g}%" if code.endswith("%") else value  # or a header's (%) would divide it again
