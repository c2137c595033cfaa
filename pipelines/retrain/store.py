"""The MLflow store in ``mlruns/``: locking it, and mending its paths after the project's folder has moved."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.metadata import entry_points
from pathlib import Path
from urllib.parse import quote

from filelock import FileLock, Timeout

from pipelines.mlflow_plugin import ARTIFACTS, SCHEME, recorded_path, within_artifacts
from surrogate.errors import InputError

FOLDER = "mlruns"
DATABASE = "mlflow.db"
# Every place where MLflow records an artifact's path. It has no call that changes one.
_PATH_COLUMNS = (
    ("experiments", "artifact_location"),
    ("runs", "artifact_uri"),
    ("logged_models", "artifact_location"),
    ("model_versions", "storage_location"),
    ("model_versions", "source"),
)


@contextmanager
def writing(store: Path) -> Iterator[None]:
    """Be the only writer of ``store``, whose recorded paths are first brought up to date."""
    (store / "artifacts").mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(store / ".lock", timeout=0).acquire()
    except Timeout:
        raise InputError(f"another retrain is writing to {store}") from None
    with lock:
        if (store / DATABASE).exists():
            _relink(store)
        yield


def relink(store: Path) -> None:
    """Bring the paths in ``store`` up to date, and do nothing else."""
    if not (store / DATABASE).exists():
        raise InputError(f"there is no {store / DATABASE} here: run this in the project's folder")
    with writing(store):
        pass


def database_uri(store: Path) -> str:
    return f"sqlite:///{(store / DATABASE).resolve().as_posix()}"


def artifacts_uri(store: Path) -> str:
    """The URI under which MLflow keeps a store's artifacts.

    It is a plain file URI if studslip runs without being installed, as MLflow then lacks our scheme.
    """
    uri = (store.parent.resolve() / store.name / "artifacts").as_uri()
    if entry_points(group="mlflow.artifact_repository", name=SCHEME):
        return SCHEME + uri.removeprefix("file")
    return uri


def _relink(store: Path) -> None:
    try:
        with closing(sqlite3.connect(store / DATABASE)) as database, database:
            tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
            for table, column in _PATH_COLUMNS:
                if table in tables:
                    recorded = database.execute(f"SELECT DISTINCT {column} FROM {table}").fetchall()
                    changes = [(_relinked(uri, store), uri) for (uri,) in recorded if uri]
                    database.executemany(
                        f"UPDATE {table} SET {column} = ? WHERE {column} = ?",
                        [(new, old) for new, old in changes if new != old],
                    )
    except sqlite3.DatabaseError as error:
        raise InputError(f"MLflow's store {store / DATABASE} cannot be used: {error}") from error


def _relinked(uri: str, store: Path) -> str:
    if not uri.startswith(("file:", f"{SCHEME}:")) or f"{ARTIFACTS}/" not in f"{uri}/":
        return uri  # somewhere that the user chose
    within = within_artifacts(uri)
    if recorded_path(uri).exists() and not (store / "artifacts" / within).exists():
        return uri  # written to the old place after a move, and still there
    return f"{artifacts_uri(store)}/{quote(within)}".rstrip("/")
