"""Logger records and their specimens become a table of tests."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from surrogate.curves import ductility_class
from surrogate.errors import InputError, Problem
from surrogate.inputs import push_tests
from surrogate.inputs.batch import to_design
from surrogate.inputs.connection import INPUT_COLUMNS
from surrogate.inputs.words import squeezed
from surrogate.notation.column import text_of
from surrogate.records.annex_b import characteristic
from surrogate.records.envelope import Envelope, envelope
from surrogate.records.record import Record, read_records
from surrogate.records.trace import Trace, trace
from surrogate.tables.formats.files import naming
from surrogate.tables.formats.grid import warn
from surrogate.tables.headers.vocabulary import MEASUREMENTS, meaning_of

_OWN_COLUMNS = {"record": "record", "file": "record", "series": "series"} | dict.fromkeys(
    ("studs", "nstuds", "studcount", "numberofstuds"), "studs"
)
OWN_HEADERS = tuple(_OWN_COLUMNS)
_MAX_STUDS = 100
_BY_NAME = "(matched by name)"  # a column that marks rows whose specimen must be found inside the one record


class Reduction(NamedTuple):
    """The table of tests, with the readings and the load-slip envelope behind each row."""

    tests: pd.DataFrame
    traces: list[Trace]
    envelopes: list[Envelope]


@dataclass(frozen=True)
class Reader:
    """Reads the tests in a record, and says what it took from it."""

    say: Callable[[str], None]
    load_columns: Sequence[str] = ()
    slip_columns: Sequence[str] = ()
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None

    def __call__(self, path: Path) -> list[Record]:
        found = read_records(
            path,
            self.load_columns,
            self.slip_columns,
            sheet=self.sheet,
            encoding=self.encoding,
            decimal=self.decimal,
        )
        if len(found) > 1:
            self.say(f"{path.name} holds {len(found)} tests: {', '.join(record.name for record in found)}")
        for used in dict.fromkeys(record.channels_used for record in found):
            self.say(f"{path.name}: {used}")
        return found


def default_study(specimens: pd.DataFrame, file: Path | None) -> str:
    """The name of the specimens' ``file``, or else of the first record's folder."""
    return file.stem if file else specimens["record"][0].resolve().parent.name or "tests"


def one_series(connection: pd.DataFrame, records: Sequence[Path]) -> pd.DataFrame:
    """A specimens table for records of one connection."""
    return connection.iloc[[0] * len(records)].reset_index(drop=True).assign(record=np.array(records))


def matched(specimens: pd.DataFrame, records: Sequence[Path], folder: Path) -> pd.DataFrame:
    """Pair each logger's file with its rows of the specimens table, by their ``record`` or ``specimen``.

    If no files are given, those that the table names are used.
    """
    table = _with_our_names(specimens)
    if not records:
        if "record" not in table or table["record"].isna().any():
            raise InputError("name the records, or give each specimen's file in a column `record`")
        return table.assign(
            record=np.array([folder / text_of(name) for name in table["record"]])
        ).reset_index(drop=True)
    key = "record" if "record" in table else "specimen"
    if key not in table:
        raise InputError("the specimens need a column `specimen` or `record` that names each one's file")
    names = [text_of(name).casefold() for name in table[key]]
    places = []
    for path in records:
        wanted = (path.stem.casefold(), path.name.casefold())
        found = [row for row, name in enumerate(names) if name in wanted or Path(name).name == wanted[1]]
        if not found and key == "specimen" and len(records) == 1:
            return table.assign(record=np.array([path] * len(table)), **{_BY_NAME: True}).reset_index(
                drop=True
            )
        if not found:
            raise InputError(f"{path}: no rows of the specimens have the {key} {path.stem!r}")
        places += [(row, path) for row in found]
    rows, paths = zip(*places, strict=True)
    return table.iloc[list(rows)].assign(record=np.array(paths)).reset_index(drop=True)


def _with_our_names(specimens: pd.DataFrame) -> pd.DataFrame:
    names: dict[str, str] = {}
    for header in specimens.columns.difference(list(INPUT_COLUMNS), sort=False):
        meaning = meaning_of(header)
        ours = _OWN_COLUMNS.get(squeezed(header)) or (meaning.column if meaning else "")
        if ours in (*MEASUREMENTS, "curve_kn"):
            names[header] = f"input_{header}"  # the value from the record takes this name
        elif ours in ("study", "specimen", *_OWN_COLUMNS.values()) and ours not in (
            *names.values(),
            *specimens,
        ):
            names[header] = ours
    return specimens.rename(columns=names)


def reduce(
    specimens: pd.DataFrame, read: Callable[[Path], list[Record]], studs: int | None, study: str
) -> Reduction:
    """Reduce each test in the ``record`` of each specimen. ``studs`` and ``study`` serve the rows that give none."""
    traces = []
    envelopes = []
    rows = []
    problems = []
    places = []
    paths = []
    for _, own in specimens.groupby(specimens["record"].map(lambda path: str(path.resolve())), sort=False):
        path = own["record"].iloc[0]
        try:
            for place, label, record in _tests_in(path, own, read(path)):
                specimen = specimens.loc[place]
                source = Path(f"{path} ({record.name})") if record.name else path
                with naming(source):
                    count = _stud_count(specimen.get("studs"), studs, record)
                    traces.append(trace(record, 1 if record.per_stud else count))
                    envelopes.append(envelope(traces[-1]))
                for note in traces[-1].notes:
                    warn(f"{path.name}{f' ({record.name})' if record.name else ''}: {note}")
                labels = {"study": text_of(specimen.get("study")) or study, "specimen": label}
                notes = [*traces[-1].notes, record.channels_used]
                rows.append(labels | {"record": path.name} | _measured(envelopes[-1], notes))
                places.append(place)
                paths.append(source)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    specimens = specimens.loc[places].reset_index(drop=True)
    results = pd.DataFrame(rows)
    _add_series(results, specimens, envelopes)
    results["note"] = results.pop("note").str.join("; ")
    results["curve_kn"] = results.pop("curve_kn")
    inputs = specimens.drop(columns=["study", "specimen", "record", "series", _BY_NAME], errors="ignore")
    inputs = inputs.rename(columns={name: f"input_{name}" for name in results})
    tests = pd.concat([results.iloc[:, :2], inputs, results.iloc[:, 2:]], axis=1)
    _check(tests, paths)
    return Reduction(tests, traces, envelopes)


def _tests_in(path: Path, rows: pd.DataFrame, records: list[Record]) -> list[tuple[int, str, Record]]:
    """Each test of one file with its row among the specimens and its label. One row may serve them all."""
    labels = [text_of(label) for label in rows.get("specimen", [None] * len(rows))]
    by_name = {squeezed(label): (place, label) for place, label in zip(rows.index, labels, strict=True)}
    if all(record.name and squeezed(record.name) in by_name for record in records):
        return [(*by_name[squeezed(record.name)], record) for record in records]
    names = ", ".join(record.name for record in records)
    if _BY_NAME in rows:
        inside = f", or those of the tests in it ({names})" if names else ""
        raise InputError(f"{path}: no rows of the specimens have the specimen {path.stem!r}{inside}")
    if len(rows) == 1:
        label = labels[0] or path.stem
        return [(rows.index[0], f"{label} {r.name}" if len(records) > 1 else label, r) for r in records]
    if len(records) == 1:
        raise InputError(f"{path}: the record is named twice, and would count as two tests")
    if len(records) != len(rows) or not all(labels):
        raise InputError(f"{path} holds {len(records)} tests ({names}): name it once, or in a row for each")
    warn(f"{path.name}: its tests ({names}) are taken as {', '.join(labels)}, in that order")
    return list(zip(rows.index, labels, records, strict=True))


def _stud_count(stated: object, default: int | None, record: Record) -> int:
    text = text_of(stated) or text_of(default) or ("1" if record.per_stud else "")
    if not text:
        raise InputError("give the number of studs that share the load, with --studs or in a column `studs`")
    count = text.removesuffix(".0")
    if not (count.isdecimal() and 1 <= int(count[:9]) <= _MAX_STUDS):
        raise InputError(f"the number of studs is a whole number from 1 to {_MAX_STUDS}, not {text!r}")
    return int(count)


def _measured(curve: Envelope, notes: list[str]) -> dict[str, object]:
    m = curve.measures()
    end_mm = curve.slip_mm[-1]
    # A slip that the record never reached is left empty, or training would take the record's end for that slip.
    if not m.s_u_reached:
        share = curve.load_kn[-1] / m.q_m_kn
        unknown = "s_u" if m.s_u90_reached else "s_u and s_u90"
        notes = [
            f"{unknown} not reached: the envelope ends at {end_mm:.3g} mm and {share:.0%} of Q_m",
            *notes,
        ]
    ductility = str(ductility_class(m.s_u_mm))
    grid = push_tests.CURVE_SLIP_MM[: np.searchsorted(push_tests.CURVE_SLIP_MM, end_mm + 1e-9)]
    return {
        "q_m_kn": float(m.q_m_kn),
        "s_m_mm": float(m.s_m_mm),
        "s_u_mm": float(m.s_u_mm) if m.s_u_reached else math.nan,
        "s_u90_mm": float(m.s_u90_mm) if m.s_u90_reached else math.nan,
        "stiffness_kn_per_mm": float(m.stiffness_kn_per_mm),
        "ductility_class": ductility if m.s_u_reached or ductility == ductility_class(math.inf) else None,
        "note": notes,
        "curve_kn": push_tests.curve_text(np.interp(grid, *curve)) if len(grid) > 1 else None,
    }


def _add_series(results: pd.DataFrame, specimens: pd.DataFrame, envelopes: list[Envelope]) -> None:
    """Specimens form a series by their ``series``, or else by one study and the same inputs."""
    inputs = specimens[[name for name in INPUT_COLUMNS if name in specimens]].astype(str)
    named = [text_of(name) for name in specimens.get("series", [None] * len(specimens))]
    members: dict[tuple[str, ...], list[int]] = {}
    for row, name in enumerate(named):
        members.setdefault((results["study"][row], *([name] if name else inputs.iloc[row])), []).append(row)
    results["series"] = ""
    for number, rows in enumerate(members.values(), 1):
        values = characteristic([envelopes[row] for row in rows])
        results.loc[rows, "series"] = named[rows[0]] or f"series {number}"
        results.loc[rows, "p_rk_kn"] = values.p_rk_kn
        results.loc[rows, "slip_at_p_rk_mm"] = values.delta_u_mm
        results.loc[rows, "delta_uk_mm"] = values.delta_uk_mm
        for row in rows:
            results["note"][row][:0] = values.notes


def _check(tests: pd.DataFrame, paths: list[Path]) -> None:
    """Refuse here what ``read_tests`` would refuse later: usually a wrong number of studs or a wrong unit."""
    design = to_design(tests)
    if faults := list(push_tests.faults(tests, design)):
        advice = Problem(None, None, "check --studs, and the units in the records' headers")
        raise InputError(
            [*(Problem(None, None, f"{paths[row]}: {name}: {cause}") for row, name, cause in faults), advice]
        )
    for row, cause in push_tests.doubts(tests, design):
        warn(f"{paths[row].name}: {cause}")
