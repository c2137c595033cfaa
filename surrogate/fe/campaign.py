"""A folder of FE runs: ``campaign.json``, ``runs.parquet``, and one file for each run not yet folded in.

Every run is written as it finishes, so a kill loses none. All runs in a folder share one solver version.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from surrogate.atomic import replacing, write_text
from surrogate.errors import InputError
from surrogate.inputs.connection import CHOICES, INPUT_COLUMNS, Connection

FORMAT_VERSION = 1
# "failed" is the solver's own refusal, which a rerun would repeat; "error" is a crash or a lost worker.
FINISHED, FAILED, ERROR = "finished", "failed", "error"

_WORDS = ("run_id", "kind", "origin", "solver_version", "status", "cause")
_RESULTS = (
    *("fe_q_m_kn", "fe_s_m_mm", "fe_s_u_mm", "fe_s_u90_mm", "fe_stiffness_kn_per_mm"),
    *("root_shear_kn", "root_tension_kn", "root_moment_knm", "sheet_weld_kn", "friction_kn"),
    *("elements", "steps", "seconds", "kinetic_ratio", "hourglass_ratio"),
)
_SCHEMA = pa.schema(
    [(name, pa.string()) for name in _WORDS]
    + [(name, pa.string() if name in CHOICES else pa.float64()) for name in INPUT_COLUMNS]
    + [(name, pa.float64()) for name in _RESULTS]
    + [("failure", pa.string()), ("fe_s_u_reached", pa.bool_()), ("load_kn", pa.list_(pa.float32()))]
)


def run_id(connection: Connection) -> str:
    """The same for two connections that the solver cannot tell apart."""
    values = [round(float(value), 4) + 0.0 for value in connection.design[:-1]]
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def solver_version(folder: Path) -> str:
    """Raises ``InputError`` unless ``folder`` is a campaign that this release can read."""
    try:
        manifest = json.loads((folder / "campaign.json").read_text(encoding="utf-8"))
        newer, version = manifest["format_version"] > FORMAT_VERSION, str(manifest["solver_version"])
    except FileNotFoundError:
        raise InputError(f"{folder} is not an FE campaign: it has no campaign.json") from None
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder / 'campaign.json'} is damaged: {error!r}") from error
    if newer:
        raise InputError(f"{folder} is a campaign of a newer format; upgrade studslip to read it")
    return version


def read_runs(folder: Path) -> pd.DataFrame:
    """Every run on record, in the order of ``run_id``. A crash stays listed beside its rerun."""
    version = solver_version(folder)
    tables = [_SCHEMA.empty_table()]
    for path in _files(folder):
        try:
            tables.append(pq.read_table(path).select(_SCHEMA.names).cast(_SCHEMA))
        except (pa.ArrowException, OSError, KeyError) as error:
            raise InputError(f"{path} is damaged: {error}") from error
    runs = pa.concat_tables(tables).to_pandas().drop_duplicates(["run_id", "status"])
    if others := set(runs.solver_version) - {version}:
        raise InputError(f"{folder} mixes solver version {version} with {', '.join(sorted(others))}")
    return runs.sort_values(["run_id", "status"], ignore_index=True)


def add_run(folder: Path, run: dict[str, Any]) -> None:
    with replacing(folder / "pending" / f"{run['run_id']}-{run['status']}.parquet") as draft:
        pq.write_table(pa.Table.from_pylist([run], _SCHEMA), draft)


@contextmanager
def writing(folder: Path, version: str) -> Iterator[None]:
    """Create or reopen a campaign as its only writer, and fold the new runs in at the end."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another process is writing to the campaign in {folder}") from None
    try:
        if not (folder / "campaign.json").exists() and not _files(folder):
            manifest = {"format_version": FORMAT_VERSION, "solver_version": version}
            write_text(folder / "campaign.json", json.dumps(manifest, indent=2) + "\n")
        if (theirs := solver_version(folder)) != version:
            raise InputError(
                f"{folder} holds runs of solver {theirs}, but this is {version}: use another folder"
            )
        try:
            yield
        finally:
            _fold_in(folder)
    finally:
        lock.release()


def _files(folder: Path) -> list[Path]:
    return [*folder.glob("runs.parquet"), *sorted(folder.glob("pending/[!.]*.parquet"))]


def _fold_in(folder: Path) -> None:
    pending = [path for path in _files(folder) if path.name != "runs.parquet"]
    if pending:
        table = pa.Table.from_pandas(read_runs(folder), _SCHEMA, preserve_index=False)
        with replacing(folder / "runs.parquet") as draft:
            pq.write_table(table.replace_schema_metadata(), draft, compression="zstd")
        for path in pending:
            path.unlink()
