"""``studslip stud-group``."""

from typing import Annotated

import typer

from pipelines.cli.outputs import Output
from pipelines.cli.rules import Basis, BasisOption


def stud_group(
    output: Output,
    d_mm: Annotated[float, typer.Option(help="Shank diameter, mm.")],
    h_sc_mm: Annotated[float, typer.Option(help="Stud height after welding, mm.")],
    f_c_mpa: Annotated[float, typer.Option(help="Mean cylinder strength, MPa: f_ck + 8.")],
    spacing_mm: Annotated[
        float, typer.Option(help="Spacing along the beam within a group, mm: 3 d or more.")
    ],
    f_u_mpa: Annotated[float | None, typer.Option(help="Stud tensile strength, MPa. Default: 500.")] = None,
    density_kg_m3: Annotated[
        float | None, typer.Option(help="Concrete density, kg/m³, where it is lightweight.")
    ] = None,
    shear_kn: Annotated[float | None, typer.Option(help="Longitudinal shear to be carried, kN.")] = None,
    length_mm: Annotated[
        float | None, typer.Option(help="Length that carries it, mm: half a simply supported span.")
    ] = None,
    basis: BasisOption = Basis.design,
) -> None:
    """Resistance, number and spacing of 2 x 2 stud groups in a solid slab (Spremic et al.)."""
    import pandas as pd

    from surrogate import Connection, rules

    stud = Connection(
        d_mm=d_mm, h_sc_mm=h_sc_mm, f_c_mpa=f_c_mpa, f_u_mpa=f_u_mpa, density_kg_m3=density_kg_m3
    )
    group = rules.stud_group(stud, spacing_mm, shear_kn=shear_kn, length_mm=length_mm, basis=basis.value)
    given = stud.model_dump() | {"spacing_mm": spacing_mm, "shear_kn": shear_kn, "length_mm": length_mm}
    row = {name: value for name, value in (given | group._asdict()).items() if value is not None}
    output.write(pd.DataFrame([row]))
