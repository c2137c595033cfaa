"""Where the shipped data and model are: inside the wheel, or at the root of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

PUSH_TESTS = _ROOT / "data" / "experiments" / "push_tests.csv"
SOLID_GROUP_MEANS = _ROOT / "data" / "experiments" / "solid_group_means.csv"
SLIP_MEDIANS = _ROOT / "data" / "experiments" / "slip_medians.csv"
SLIP_CLASSES = _ROOT / "data" / "experiments" / "slip_classes.csv"
SLIP_CLASS_CURVES = _ROOT / "data" / "experiments" / "slip_class_curves.csv"
PUBLISHED_FE = _ROOT / "data" / "published_fe" / "published_fe.csv"
CAMPAIGN = _ROOT / "data" / "fe"
RELEASE_MODEL = _ROOT / "models" / "release"
