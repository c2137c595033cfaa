"""A folder of FE runs: ``campaign.json``, ``runs.parquet``, and one file for each run not yet merged into that.

Every run is written as it finishes, so a kill loses none. All runs in a folder share one solver version.
"""

import hashlib
import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout
from pydantic import BaseModel

from surrogate.atomic import replacing, write_text
from surrogate.errors import InputError
from surrogate.inputs.connection import Connection, as_numbers
from surrogate.inputs.defaults import complete
from surrogate.inputs.design import FLOAT_OPS
from surrogate.inputs.fields import CHOICES, INPUT_COLUMNS, INPUTS

FORMAT_VERSION = 3
# "failed" is the solver's own refusal, which a rerun would repeat; "error" is a crash or a lost worker.
FINISHED = "finished"
FAILED = "failed"
ERROR = "error"

# The inputs of format 1, and the fields of ``Design`` that its ids were made from. Both are fixed for good.
_FIRST_INPUTS = {
    *("slab", "d_mm", "h_sc_mm", "f_c_mpa", "f_c_basis", "f_u_mpa", "f_y_mpa", "h_p_mm", "b_0_mm", "t_mm"),
    *("b_top_mm", "b_bot_mm", "deck_f_y_mpa", "welding", "n_r", "s_y_mm", "position", "e_mm", "stiffener"),
    *("s_long_mm", "slab_depth_mm", "slab_width_mm", "mesh_layers", "normal_load_ratio"),
}
_FIRST_QUANTITIES = (
    *("slab", "d_mm", "h_sc_mm", "f_cm_mpa", "f_u_mpa", "f_y_mpa", "h_p_mm", "b_0_mm", "t_mm", "b_top_mm"),
    *("b_bot_mm", "deck_f_y_mpa", "holes", "n_r", "s_y_mm", "position", "e_mm", "offset_mm", "stiffener"),
    *("s_long_mm", "slab_depth_mm", "slab_width_mm", "mesh_layers", "normal_load_ratio"),
)

# Runs of formats 1 and 2 had brittle concrete, which is not today's default.
_BEFORE_TOUGHNESS = {"concrete_toughness": 0.0}

_WORDS = ("run_id", "kind", "origin", "solver_version", "status", "cause")
_RESULTS = (
    *("fe_q_m_kn", "fe_s_m_mm", "fe_s_u_mm", "fe_s_u90_mm", "fe_stiffness_kn_per_mm"),
    *("root_shear_kn", "root_tension_kn", "root_moment_knm", "sheet_weld_kn", "friction_kn"),
    *("elements", "steps", "seconds", "kinetic_ratio", "hourglass_ratio"),
)
_IN_EVERY_FORMAT = {*_WORDS, *_FIRST_INPUTS, "fe_q_m_kn", "load_kn"}
_SCHEMA = pa.schema(
    [(name, pa.string()) for name in _WORDS]
    + [(name, pa.string() if name in CHOICES else pa.float64()) for name in INPUT_COLUMNS]
    + [(name, pa.float64()) for name in _RESULTS]
    + [("failure", pa.string()), ("fe_s_u_reached", pa.bool_()), ("load_kn", pa.list_(pa.float32()))]
)


class _Manifest(BaseModel):
    """campaign.json."""

    format_version: int
    solver_version: str
    # The value in every run of each input that the campaign's solver did not have, unless the default.
    fixed_inputs: dict[str, float] = {}


def run_id(connection: Connection) -> str:
    """A hash of the inputs that matter to the solver, which names a run.

    An input that is newer than format 1 counts only where it differs from what earlier runs had, which is
    its default or brittle concrete. So adding one changes no id.
    """
    design = connection.design
    newer = sorted(INPUTS.keys() - _FIRST_INPUTS)
    without_newer = complete(
        as_numbers(connection) | dict.fromkeys(newer, math.nan) | _BEFORE_TOUGHNESS, FLOAT_OPS
    )
    values: list[object] = [_rounded(getattr(design, name)) for name in _FIRST_QUANTITIES]
    for name in newer:
        value = _rounded(getattr(design, INPUTS[name].quantity))
        if value != _rounded(getattr(without_newer, INPUTS[name].quantity)):
            values.append((name, value))
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def _rounded(value: float) -> float:
    return round(float(value), 4) + 0.0  # the sum turns -0.0 into 0.0


def solver_version(folder: Path) -> str:
    """The solver version of the campaign in ``folder``. Raises ``InputError`` if this release cannot read it."""
    return _read_manifest(folder).solver_version


def _read_manifest(folder: Path) -> _Manifest:
    try:
        fields = json.loads((folder / "campaign.json").read_text(encoding="utf-8"))
        manifest = None if fields["format_version"] > FORMAT_VERSION else _Manifest.model_validate(fields)
    except FileNotFoundError:
        raise InputError(f"{folder} is not an FE campaign: it has no campaign.json") from None
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder / 'campaign.json'} is damaged: {error!r}") from error
    if manifest is None:
        raise InputError(f"{folder} is a campaign of a newer format; upgrade studslip to read it")
    if manifest.format_version == 1:
        manifest.fixed_inputs = {"uplift_restraint": 0.0}  # its slabs were free to lift
    if manifest.format_version < 3:
        manifest.fixed_inputs |= _BEFORE_TOUGHNESS
    if unknown := sorted(manifest.fixed_inputs.keys() - set(INPUT_COLUMNS)):
        raise InputError(f"{folder} has the input {unknown[0]}, which this release lacks; upgrade studslip")
    return manifest


def _write_manifest(folder: Path, manifest: _Manifest) -> None:
    current = manifest.model_copy(update={"format_version": FORMAT_VERSION})
    write_text(folder / "campaign.json", current.model_dump_json(indent=2) + "\n")


def _read_file(path: Path) -> pa.Table:
    """One file's runs in today's columns. A column that it lacks is empty, which for an input is its default."""
    try:
        table = pq.read_table(path)
        for name in _SCHEMA.names:
            if name not in table.column_names and name not in _IN_EVERY_FORMAT:
                table = table.append_column(name, pa.nulls(len(table)))
        ours = table.select(_SCHEMA.names).cast(_SCHEMA)
    except (pa.ArrowException, OSError, KeyError) as error:
        raise InputError(f"{path} is damaged: {error}") from error
    for name in table.column_names:
        if name not in _SCHEMA.names and table[name].to_pandas().notna().any():
            raise InputError(
                f"{path} has values in the column {name}, which this release does not know; upgrade studslip"
            )
    return ours


def read_runs(folder: Path) -> pd.DataFrame:
    """Every run on record, in the order of ``run_id``. A crash stays listed beside its rerun."""
    manifest = _read_manifest(folder)
    version = manifest.solver_version
    tables = [_SCHEMA.empty_table(), *map(_read_file, _files(folder))]
    runs = pa.concat_tables(tables).to_pandas().drop_duplicates(["run_id", "status"])
    runs = runs.fillna(manifest.fixed_inputs)
    if others := set(runs.solver_version) - {version}:
        raise InputError(f"{folder} mixes solver version {version} with {', '.join(sorted(others))}")
    return runs.sort_values(["run_id", "status"], ignore_index=True)


def add_run(folder: Path, run: dict[str, object]) -> None:
    """Put one run on record, within ``writing``. A campaign of an older format moves to today's."""
    _upgrade(folder)
    if run.get("concrete_toughness") is None:
        # Left empty, it would read as the brittle concrete of a campaign's older runs.
        run = run | {"concrete_toughness": INPUTS["concrete_toughness"].default}
    with replacing(folder / "pending" / f"{run['run_id']}-{run['status']}.parquet") as draft:
        pq.write_table(pa.Table.from_pylist([run], _SCHEMA), draft)


@contextmanager
def writing(folder: Path, version: str) -> Iterator[None]:
    """Create or reopen a campaign as its only writer, and merge the new runs into runs.parquet at the end."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another process is writing to the campaign in {folder}") from None
    try:
        if not (folder / "campaign.json").exists() and not _files(folder):
            _write_manifest(folder, _Manifest(format_version=FORMAT_VERSION, solver_version=version))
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


def _upgrade(folder: Path) -> None:
    """Mark a campaign with today's format before writing to it.

    An earlier release then refuses it, instead of ignoring the columns that it does not know.
    """
    manifest = _read_manifest(folder)
    if manifest.format_version < FORMAT_VERSION:
        _write_manifest(folder, manifest)


def _files(folder: Path) -> list[Path]:
    return [*folder.glob("runs.parquet"), *sorted(folder.glob("pending/[!.]*.parquet"))]


def _fold_in(folder: Path) -> None:
    pending = [path for path in _files(folder) if path.name != "runs.parquet"]
    if pending:
        _upgrade(folder)
        table = pa.Table.from_pandas(read_runs(folder), _SCHEMA, preserve_index=False)
        with replacing(folder / "runs.parquet") as draft:
            pq.write_table(table.replace_schema_metadata(), draft, compression="zstd")
        for path in pending:
            path.unlink()
