"""JSON: a list of objects, one object, an object that holds the list or the columns, or one object a line."""

import json
import re
from collections import Counter

from surrogate.errors import InputError, Problem
from surrogate.tables.formats.grid import MAX_COLUMNS, Grid, too_large

JSON_START = re.compile(r'\s*(//.*\n\s*[\[{]|\{\s*["\'}/]|\[\s*[\[\]{/]|\[[\d\s,.]*\]\s*$)')
_GAP = re.compile(r"\s*")


def json_grid(text: str) -> Grid:
    """Read JSON text as a grid, with a column for each key that any record has."""
    documents = _documents(text)
    records = _records(documents[0]) if len(documents) == 1 else documents
    strays = [row for row, record in enumerate(records, 1) if not isinstance(record, dict)]
    if strays:
        raise InputError(
            Problem(row, None, 'is not an object such as {"d_mm": 19, ...}') for row in strays[:50]
        )
    objects = [record for record in records if isinstance(record, dict)]
    header = list(dict.fromkeys(key for record in objects for key in record))
    if len(header) > MAX_COLUMNS:
        raise too_large("the number of keys", f"{MAX_COLUMNS}")
    rows = ((row, [_cell(record.get(key)) for key in header]) for row, record in enumerate(objects, 1))
    return Grid([str(_cell(key)).strip() for key in header], rows)


def _documents(text: str) -> list[object]:
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    documents = []
    place = 0
    try:
        while (gap := _GAP.match(text, place)) and gap.end() < len(text):
            document, place = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, character {error.colno}: not valid JSON: {error.msg}"
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds a number that is too long") from None
    return documents


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    record = dict(pairs)
    if len(record) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {key!r} appears twice in one object")
    return record


def _records(document: object) -> list[object]:
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document]
    values = list(document.values())
    for key in ("connections", "results", "tests", "data", "rows"):
        if isinstance(document.get(key), list):
            return document[key]
    if len(values) == 1 and isinstance(values[0], list) and all(isinstance(v, dict) for v in values[0]):
        return values[0]
    if values and all(isinstance(column, list) for column in values):
        if len({len(column) for column in values}) > 1:
            raise InputError("the lists that make the columns differ in length")
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    return [document]


def _cell(value: object) -> object:
    if isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False)
    # JSON can spell half a character, which no file could hold.
    return value.encode(errors="replace").decode() if isinstance(value, str) else value
