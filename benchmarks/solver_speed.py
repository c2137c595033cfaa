"""The solver's time and memory on one core, and its cost per element and step beside CalculiX's.

Needs `ccx` (Debian: calculix-ccx), and the git history, from which it takes the released solver.
Run it on an idle machine.
"""

import json
import os
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from itertools import product
from pathlib import Path

import numpy as np

from surrogate import Connection
from surrogate.fe import concrete, pushout, solids
from surrogate.fe.analysis import analyse
from surrogate.fe.settings import Settings

DEFAULT = Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30, h_p_mm=60, b_0_mm=150, t_mm=0.9, position="F").design
ROOT = Path(__file__).parents[1]
RELEASE = "60016f3"
REPEATS = 3  # of each cost per element and step, ours and CalculiX's; the least counts
# The release's own random designs, which both solvers can run.
RELEASE_DESIGNS = (
    "from surrogate.sampling import sample_connections as s; print(s(15, 0).to_json(orient='records'))"
)
TIME_DESIGNS = """
import json, sys
from surrogate import Connection
from surrogate.fe.analysis import analyse
print([analyse(Connection(**inputs).design).seconds for inputs in json.load(sys.stdin)])
"""


def in_tree(tree: str | Path, code: str, given: str) -> str:
    """What ``code`` prints, run with the package in ``tree``."""
    environment = os.environ | {"PYTHONPATH": str(tree)}
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, cwd=tree, env=environment, input=given, capture_output=True, text=True, check=True
    ).stdout


def ns_per_element_step(refinement: float, steps: int) -> tuple[int, float]:
    model = pushout.build(DEFAULT, Settings(refinement=refinement))
    model.system.advance(np.full(steps, 1 / steps))  # into the inelastic range
    times = timeit.repeat(lambda: model.system.advance(np.full(steps, 1 / steps)), repeat=REPEATS, number=1)
    return model.element_count, min(times) * 1e9 / steps / model.element_count


def calculix_deck(elements: int, steps: int) -> str:
    """A block of C3D8R with J2 plasticity, of the same element count, squeezed past yield."""
    side = round(elements ** (1 / 3))
    cells = list(product(range(-(-elements // side**2)), range(side), range(side)))[:elements]
    loop = [(0, 0), (1, 0), (1, 1), (0, 1)]
    corners = [[(i + a, j + b, k + c) for c in (0, 1) for a, b in loop] for i, j, k in cells]
    number = {point: n for n, point in enumerate(sorted({p for cell in corners for p in cell}), start=1)}
    seconds = steps * 1e-6
    return "\n".join(
        [
            "*NODE, NSET=NALL",
            *(f"{n}, {10 * x}., {10 * y}., {10 * z}." for (x, y, z), n in number.items()),
            "*ELEMENT, TYPE=C3D8R, ELSET=EALL",
            *(
                ", ".join(map(str, [e, *(number[p] for p in cell)]))
                for e, cell in enumerate(corners, start=1)
            ),
            "*MATERIAL, NAME=STEEL\n*ELASTIC\n200000., 0.3\n*PLASTIC\n400., 0.\n500., 0.2\n*DENSITY\n7.8e-9",
            f"*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL\n*AMPLITUDE, NAME=RAMP\n0., 0., {seconds:e}, 1.",
            "*BOUNDARY",
            *(f"{n}, 1, 3" for (_, _, z), n in number.items() if z == 0),
            f"*STEP, INC=1000000\n*DYNAMIC, EXPLICIT\n1e-6, {seconds:e}\n*BOUNDARY, AMPLITUDE=RAMP",
            *(f"{n}, 3, 3, -2." for (_, _, z), n in number.items() if z == side),
            "*END STEP\n",
        ]
    )


def run_calculix(folder: str) -> tuple[float, str]:
    """The seconds that it took, and its log."""
    one_core = os.environ | {"OMP_NUM_THREADS": "1"}
    started = time.perf_counter()
    run = subprocess.run(
        ["ccx", "block"], cwd=folder, env=one_core, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - started, run.stdout


def calculix_ns_per_element_step(elements: int) -> float:
    """From the difference of a long and a short run, so that reading the input does not count."""
    runs = []
    for steps in (60, 300):
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "block.inp").write_text(calculix_deck(elements, steps))
            seconds, log = min(run_calculix(folder) for _ in range(REPEATS))
        increment = float(re.findall(r"SELECTED time increment:\s*(\S+)", log)[-1])
        runs.append((steps * 1e-6 / increment, seconds))
    return (runs[1][1] - runs[0][1]) * 1e9 / (runs[1][0] - runs[0][0]) / elements


def vector_share() -> float:
    """The share of the concrete kernel's float arithmetic that is packed, on x86."""
    model = pushout.build(DEFAULT, Settings()).system
    material = concrete.concrete(30, 2400, Settings().constants)
    solids.concrete_forces(model.elements.concrete, material, model.nodes.increment, model.nodes.force)
    assembly = solids.concrete_forces.inspect_asm(solids.concrete_forces.signatures[0])
    kinds = re.findall(r"\bv?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)([ps])[sd]\b", assembly)
    return kinds.count("p") / max(len(kinds), 1)


def main() -> None:
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing: apt-get install calculix-ccx")
    default = analyse(DEFAULT)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"default run: {default.seconds:.1f} s, {megabytes:.0f} MB, {default.model.element_count} elements")
    with tempfile.TemporaryDirectory() as folder:
        release = subprocess.run(
            ["git", "archive", RELEASE, "surrogate"], cwd=ROOT, capture_output=True, check=True
        )
        subprocess.run(["tar", "x"], cwd=folder, input=release.stdout, check=True)
        designs = in_tree(folder, RELEASE_DESIGNS, "")
        theirs, ours = (json.loads(in_tree(tree, TIME_DESIGNS, designs)) for tree in (folder, ROOT))
    for name, seconds in (("this solver", ours), (f"release {RELEASE}", theirs)):
        print(
            f"random designs, {name}: median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s"
        )
    print(f"  median over the release's: {statistics.median(ours) / statistics.median(theirs):.2f}")
    (elements, ours), (many, ours_large) = ns_per_element_step(1, 10_000), ns_per_element_step(2.45, 1000)
    theirs = calculix_ns_per_element_step(elements)
    print(f"per element and step: {ours:.0f} ns; CalculiX {theirs:.0f} ns, {theirs / ours:.0f} times as long")
    solid = default.model.system.elements.concrete.size + default.model.system.elements.steel.size
    print(
        f"  with all our time charged to the {solid} hexahedra: {theirs / (ours * elements / solid):.0f} times"
    )
    print(
        f"at {many / elements:.1f} times the elements: {ours_large / ours:.2f} times the cost per element and step"
    )
    print(f"packed share of the concrete kernel's arithmetic: {vector_share():.0%}")


if __name__ == "__main__":
    main()
