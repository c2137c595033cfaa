"""Decoding a text file: Unicode, or the Windows code page that it was most likely saved in."""

import codecs
import io
import re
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
# Characters that Chinese schedules and loggers' records are full of, and the commonest in Korean.
_CHINESE_TERMS = (
    "编序号名称备注栓钉混凝土板肋梁试件荷载位滑移时间直径高宽厚强度型数量等级钢压轻普通是否有无甲乙合格缝"
)
_KOREAN_SYLLABLES = (
    "가각간감강개거건검격결경계고공과관교구국권균그근금기길김께나내높는능니다단닥대더데도동두드들등디라량력로료류르른를"
    "름리립마만머면명모목무문물미민바박반발방배번법벽변보복본부분브블비빔사산상새서석선설성세소속수순스슬시식신실심아안"
    "압앞야양어없에여연영오요용우운원위유율은을음의이인일임입있자작장재저적전점정제조종좌주준중지직진차착철체초최축층치"
    "코콘크큰타탄태터테토통트파판평포폭표프플피하한할함합항해험현형호화확회횡후"
)
# The 3,755 common characters of GB 2312, and its signs.
_EVERYDAY_CHINESE = re.compile(rb"([\0-\x7f]|[\xa1-\xa3\xa6\xa8\xb0-\xd7][\xa1-\xfe])*+")
# Only Hangul, with spaces between the words, which Chinese does not have.
_SPACED_HANGUL = re.compile(rb"(?s)(?=.*[\xa1-\xfe] [\xb0-\xc8])([\0-\x7f]|[\xb0-\xc8][\xa1-\xfe])*+")
# A byte that is not UTF-8 was most likely pasted in from Western text.
codecs.register_error("stray", lambda e: (e.object[e.start : e.end].decode("cp1252", "replace"), e.end))  # type: ignore[attr-defined]


def decoded(file: IO[bytes], encoding: str | None) -> io.TextIOWrapper:
    """The file as text. All of it is checked first, so that a bad byte or too many rows is found quickly."""
    start = file.read(4096)
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    stated = marked or encoding or _wide_encoding(start)
    try:
        "".encode(stated or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {stated!r}; try utf-8, utf-16 or cp1252") from None
    chosen, errors = stated or "utf-8", "strict"
    bad = _first_undecodable(file, chosen, errors)
    if bad is not None and not stated:
        chosen = code_page(start.rpartition(b"\n")[0] + b"\n" + bad)
        errors, how = ("stray", "UTF-8 with stray bytes of cp1252") if chosen == "utf-8" else (errors, chosen)
        bad = _first_undecodable(file, chosen, errors)
        if bad is None:
            warn(f"the file is not UTF-8 and was read as {how}; if its text looks wrong, give --encoding")
    if bad is not None:
        raise InputError(f"the file is not {chosen} text; name its encoding with --encoding")
    file.seek(0)
    return io.TextIOWrapper(file, chosen, errors, newline="")


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 without a mark, where most characters have a zero for one of their two bytes."""
    for name, half in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if half.count(0) > len(half) / 2:
            return name
    return None


def _first_undecodable(file: IO[bytes], encoding: str, errors: str) -> bytes | None:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    lines = unended = 0
    is_json = False
    while True:
        block = file.read(MAX_LINE_CHARACTERS)
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeError:
            return block + file.read(1 << 20) + file.readline(1000)
        if "\0" in text.rstrip("\0"):
            raise InputError("the file is not a table: give CSV, TSV, xlsx, Parquet or JSON")
        end = "\n" if "\n" in text else "\r"
        is_json |= not lines + unended and bool(JSON_START.match(text[:4096]))  # it may be one line
        if unended + len(text.partition(end)[0]) > MAX_LINE_CHARACTERS and not is_json:
            raise too_large("the length of a line", f"{MAX_LINE_CHARACTERS:,} characters")
        unended = len(text.rpartition(end)[2]) + (0 if end in text else unended)
        if (lines := lines + text.count(end)) > MAX_ROWS + HEADER_WITHIN_ROWS:
            raise too_large("the number of rows", f"{MAX_ROWS:,}")
        if not block:
            return None


def code_page(sample: bytes) -> str:
    """The likeliest encoding of ``sample``, which is not valid UTF-8. It is still "utf-8" if only a few bytes stray."""
    lines = b"\n".join([line for line in sample.splitlines() if not line.isascii()][:2000])
    # Western text has its accented letters one or two at a time.
    is_western = not re.search(rb"[\x80-\xff]{4}", lines)
    # A few words are too little for a detector: most Chinese bytes are valid Korean, or Thai.
    chinese, korean = _share(lines, "gb18030", _CHINESE_TERMS), _share(lines, "cp949", _KOREAN_SYLLABLES)
    if not is_western and (korean >= 0.5 or _SPACED_HANGUL.fullmatch(lines)) and chinese < max(korean, 0.25):
        return "cp949"
    if chinese >= 0.25 or (not is_western and _EVERYDAY_CHINESE.fullmatch(lines)):
        return "gb18030"
    as_unicode = lines.decode(errors="replace")
    if 2 * as_unicode.count("\ufffd") <= len(re.findall(r"[^\0-\x7f]", as_unicode)):
        return "utf-8"
    if is_western:
        return "cp1252" if not re.search(rb"[\x81\x8d\x8f\x90\x9d]", lines) else "cp1250"
    from charset_normalizer import from_bytes

    best = from_bytes(lines, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _share(lines: bytes, encoding: str, common: str) -> float:
    """The share of ``common`` characters among those beyond ASCII, or 0 if the lines are not in this encoding."""
    try:
        found = [character in common for character in lines.decode(encoding) if not character.isascii()]
    except UnicodeError:
        return 0
    return sum(found) / max(len(found), 1)
