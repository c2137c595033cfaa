"""Decoding a text file: Unicode, or the Windows code page that it was most likely saved in."""

import codecs
import io
import re
import unicodedata
from typing import IO

from surrogate.errors import InputError
from surrogate.tables.formats.grid import HEADER_WITHIN_ROWS, MAX_ROWS, too_large, warn
from surrogate.tables.formats.json_records import JSON_START

MAX_LINE_CHARACTERS = 100_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
# Characters that Chinese schedules and loggers' records are full of.
_CHINESE_TERMS = set("编序号名称备注栓钉混凝土板肋梁试件荷载位滑移时间直径高宽厚强度型数量等级钢压轻普通")


def decoded(file: IO[bytes], encoding: str | None) -> io.TextIOWrapper:
    """The file as text. All of it is checked first, so that a bad byte or too many rows is found quickly."""
    start = file.read(4096)
    stated = next((name for mark, name in _MARKS if start.startswith(mark)), encoding) or _wide_encoding(
        start
    )
    try:
        "".encode(stated or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {stated!r}; try utf-8, utf-16 or cp1252") from None
    chosen = stated or "utf-8"
    bad = _first_undecodable(file, chosen)
    if bad is not None and not stated:
        chosen = code_page(bad)
        bad = _first_undecodable(file, chosen)
        if bad is None:
            warn(f"the file is not UTF-8 and was read as {chosen}; if its text looks wrong, give --encoding")
    if bad is not None:
        raise InputError(f"the file is not {chosen} text; name its encoding with --encoding")
    file.seek(0)
    return io.TextIOWrapper(file, encoding=chosen, newline="")


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 without a mark, where most characters have a zero for one of their two bytes."""
    for name, half in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if half.count(0) > len(half) / 2:
            return name
    return None


def _first_undecodable(file: IO[bytes], encoding: str) -> bytes | None:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    lines = unended = 0
    is_json = False
    while True:
        block = file.read(MAX_LINE_CHARACTERS)
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeError:
            return block + file.read(1 << 20)
        if "\0" in text.rstrip("\0"):
            raise InputError("the file is not a table: give CSV, TSV, xlsx, Parquet or JSON")
        end = "\n" if "\n" in text else "\r"
        is_json = is_json or (
            not lines + unended and bool(JSON_START.match(text[:4096]))
        )  # it may be one line
        if unended + len(text.partition(end)[0]) > MAX_LINE_CHARACTERS and not is_json:
            raise too_large("the length of a line", f"{MAX_LINE_CHARACTERS:,} characters")
        unended = len(text.rpartition(end)[2]) + (0 if end in text else unended)
        if (lines := lines + text.count(end)) > MAX_ROWS + HEADER_WITHIN_ROWS:
            raise too_large("the number of rows", f"{MAX_ROWS:,}")
        if not block:
            return None


def code_page(sample: bytes) -> str:
    """The likeliest code page of ``sample``, which is not UTF-8."""
    # Western text has its accented letters one or two at a time, too few for a detector to judge.
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return "cp1252" if not re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample) else "cp1250"
    lines = b"\n".join(line for line in sample.splitlines()[:2000] if not line.isascii())
    # A few words are too little for the detector too: most Chinese bytes are valid Korean, or Thai.
    chinese = _beyond_ascii(lines, "gb18030")
    terms = [character for character in chinese if character in _CHINESE_TERMS]
    if len(set(terms)) >= 2 and len(terms) >= len(chinese) / 4:
        return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(lines, cp_isolation=_CODE_PAGES).best()
    if best and best.encoding == "cp949" and chinese and not _is_everyday_korean(lines):
        return "gb18030"
    return best.encoding if best else "cp1252"


def _beyond_ascii(lines: bytes, encoding: str) -> list[str]:
    try:
        return [character for character in lines.decode(encoding) if not character.isascii()]
    except UnicodeError:
        return []


def _is_everyday_korean(lines: bytes) -> bool:
    """Korean is written in Hangul. Chinese that is read as Korean has Hanja strewn through it."""
    characters = _beyond_ascii(lines, "cp949")
    hanja = [character for character in characters if unicodedata.name(character, "").startswith("CJK")]
    return len(hanja) <= len(characters) / 10
