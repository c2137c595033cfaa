"""Logger records and their specimens become a table of tests."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from surrogate.curves import ductility_class
from surrogate.errors import InputError, Problem
from surrogate.inputs.batch import to_design
from surrogate.inputs.connection import INPUT_COLUMNS
from surrogate.records.annex_b import characteristic
from surrogate.records.envelope import Envelope, envelope
from surrogate.records.record import Record
from surrogate.records.trace import Trace, trace
from surrogate.tables import push_tests
from surrogate.tables.formats.files import naming
from surrogate.tables.formats.grid import text_of, warn
from surrogate.tables.headers.vocabulary import MEASUREMENTS, meaning_of
from surrogate.tables.notation.words import squeezed

_OWN_COLUMNS = {"record": "record", "file": "record", "series": "series"} | dict.fromkeys(
    ("studs", "nstuds", "studcount", "numberofstuds"), "studs"
)
OWN_HEADERS = tuple(_OWN_COLUMNS)
_MAX_STUDS = 100


class Reduction(NamedTuple):
    """The table, and each of its rows' readings and envelope."""

    tests: pd.DataFrame
    traces: list[Trace]
    envelopes: list[Envelope]


def one_series(connection: pd.DataFrame, records: Sequence[Path]) -> pd.DataFrame:
    """A specimens table for records of one connection."""
    return connection.iloc[[0] * len(records)].reset_index(drop=True).assign(record=np.array(records))


def matched(specimens: pd.DataFrame, records: Sequence[Path], folder: Path) -> pd.DataFrame:
    """Each record's row, by its ``record`` or ``specimen``. Without records, those that the table names."""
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
        if len(found) != 1:
            raise InputError(
                f"{path}: {len(found) or 'no'} rows of the specimens have the {key} {path.stem!r}"
            )
        places += found
    return table.iloc[places].assign(record=np.array(records)).reset_index(drop=True)


def _with_our_names(specimens: pd.DataFrame) -> pd.DataFrame:
    names: dict[str, str] = {}
    for header in specimens.columns.difference(list(INPUT_COLUMNS), sort=False):
        meaning = meaning_of(header)
        ours = _OWN_COLUMNS.get(squeezed(header)) or (meaning.column if meaning else "")
        if ours in (*MEASUREMENTS, "curve_kn"):
            names[header] = f"input_{header}"  # the record gives it anew
        elif ours in ("study", "specimen", *_OWN_COLUMNS.values()) and ours not in (
            *names.values(),
            *specimens,
        ):
            names[header] = ours
    return specimens.rename(columns=names)


def reduce(
    specimens: pd.DataFrame, read: Callable[[Path], Record], studs: int | None, study: str
) -> Reduction:
    """Reduce the ``record`` of each specimen. ``studs`` and ``study`` serve the rows that give none."""
    paths: list[Path] = list(specimens["record"])
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("a record is named twice, and would count as two tests")
    traces = []
    envelopes = []
    rows = []
    problems = []
    for path, specimen in zip(paths, specimens.to_dict("records"), strict=True):
        try:
            record = read(path)
            with naming(path):
                count = _stud_count(specimen.get("studs"), studs, record)
                traces.append(trace(record, 1 if record.per_stud else count))
                envelopes.append(envelope(traces[-1]))
        except InputError as error:
            problems += error.problems
            continue
        for note in traces[-1].notes:
            warn(f"{path.name}: {note}")
        labels = {"study": text_of(specimen.get("study")) or study}
        labels["specimen"] = text_of(specimen.get("specimen")) or path.stem
        notes = [*traces[-1].notes, record.channels_used]
        rows.append(labels | {"record": path.name} | _measured(envelopes[-1], notes))
    if problems:
        raise InputError(problems)
    results = pd.DataFrame(rows)
    _add_series(results, specimens, envelopes)
    results["note"] = results.pop("note").str.join("; ")
    results["curve_kn"] = results.pop("curve_kn")
    inputs = specimens.drop(columns=["study", "specimen", "record", "series"], errors="ignore")
    inputs = inputs.rename(columns={name: f"input_{name}" for name in results})
    tests = pd.concat([results.iloc[:, :2], inputs, results.iloc[:, 2:]], axis=1)
    _check(tests, paths)
    return Reduction(tests, traces, envelopes)


def _stud_count(stated: Any, default: int | None, record: Record) -> int:
    text = text_of(stated) or text_of(default) or ("1" if record.per_stud else "")
    if not text:
        raise InputError("give the number of studs that share the load, with --studs or in a column `studs`")
    count = text.removesuffix(".0")
    if not (count.isdecimal() and 1 <= int(count[:9]) <= _MAX_STUDS):
        raise InputError(f"the number of studs is a whole number from 1 to {_MAX_STUDS}, not {text!r}")
    return int(count)


def _measured(curve: Envelope, notes: list[str]) -> dict[str, Any]:
    m = curve.measures()
    end_mm = curve.slip_mm[-1]
    # A slip that the record never reached is left empty, or training would take its end for the truth.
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
