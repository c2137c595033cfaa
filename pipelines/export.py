"""The stage behind ``studslip export``."""

from pathlib import Path

from pipelines.stored import is_model_file
from surrogate.atomic import replacing
from surrogate.errors import InputError
from surrogate.model.predictor import Predictor
from surrogate.portable.graph import onnx_file


def export(predictor: Predictor, path: Path, level: float, laboratory: str | None) -> None:
    """Write the model to ``path`` as one ONNX file, with its intervals at ``level``."""
    if path.suffix.lower() != ".onnx":
        raise InputError(f"{path}: the file's name must end in .onnx")
    if is_model_file(path):
        raise InputError(f"{path} is a file of a model: choose another name")
    content = onnx_file(predictor, level, laboratory)
    with replacing(path) as draft:
        draft.write_bytes(content)
