"""Which Windows code page a file that is not Unicode was saved in."""

import re
import unicodedata

_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
# Characters that Chinese schedules and loggers' records are full of.
_CHINESE_TERMS = set("编序号名称备注栓钉混凝土板肋梁试件荷载位滑移时间直径高宽厚强度型数量等级钢压轻普通")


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
