"""Print pip constraints that hold each library in pyproject.toml at the lowest version that it allows."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
lines = project["dependencies"] + [line for name in extras.keys() - {"dev", "bench"} for line in extras[name]]
for requirement in map(Requirement, sorted(set(lines))):
    if requirement.name == project["name"]:
        continue
    bounds = [clause.version for clause in requirement.specifier if clause.operator == ">="]
    if not bounds:
        raise SystemExit(f"{requirement} has no lower bound")
    print(f"{requirement.name}=={bounds[0]}")
