"""Telling the files of a stored model or FE campaign from any others."""

from pathlib import Path

from surrogate.errors import ModelError


def holds_model(folder: Path) -> bool:
    return bool(_model_files(folder))


def is_model_file(path: Path) -> bool:
    """Whether ``path``, or the file that it links to, is a part of a model."""
    return any(spelling.name in _model_files(spelling.parent) for spelling in (path, path.resolve()))


def is_campaign_file(path: Path) -> bool:
    """Whether ``path``, or the file that it links to, is an FE campaign's manifest or its table of runs."""
    path = path.resolve()
    return path.name in ("campaign.json", "runs.parquet") and path.with_name("campaign.json").is_file()


def _model_files(folder: Path) -> set[str]:
    if not (folder / "manifest.json").is_file():
        return set()
    from surrogate.model import model_folder  # slow to import, and most commands never come this far

    unlisted = {model_folder.MANIFEST, model_folder.CARD, model_folder.REPORT}
    try:
        return unlisted | set(model_folder.read_manifest(folder).files_sha256)
    except model_folder.NewerFormatError:
        return {path.name for path in folder.iterdir()}
    except ModelError:
        return set()
