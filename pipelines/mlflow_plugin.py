"""Lets MLflow find a store's artifacts beside its database, wherever the project's folder has gone.

MLflow records absolute paths. Ours have their own scheme, which pyproject.toml ties to ``repository``.
MLflow imports this module while it is itself being imported, so nothing of it is imported at the top.
"""

from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

if TYPE_CHECKING:
    from mlflow.store.artifact.artifact_repo import ArtifactRepository

SCHEME = "studslip"
ARTIFACTS = "/mlruns/artifacts"


def repository(
    artifact_uri: str, tracking_uri: str | None = None, registry_uri: str | None = None
) -> "ArtifactRepository":
    import mlflow
    from mlflow.store.artifact.local_artifact_repo import LocalArtifactRepository

    path = recorded_path(artifact_uri)  # used if the database is not local, as behind a server
    for database in (tracking_uri, registry_uri, mlflow.get_tracking_uri()):
        if database and database.startswith("sqlite:///"):
            beside = Path(unquote(database.removeprefix("sqlite:///"))).absolute().parent / "artifacts"
            if beside.is_dir():
                path = beside / within_artifacts(artifact_uri)
                break
    return LocalArtifactRepository(path.as_uri())


def recorded_path(artifact_uri: str) -> Path:
    """The absolute path in an artifact's URI, as it was when the run was recorded."""
    return Path(url2pathname(urlsplit(artifact_uri).path))


def within_artifacts(artifact_uri: str) -> str:
    """The part of an artifact's URI below the store's folder of artifacts."""
    return unquote(artifact_uri.rpartition(ARTIFACTS)[2]).lstrip("/")
