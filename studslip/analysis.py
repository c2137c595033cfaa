"""Finite-element analyses of connections."""

from pathlib import Path
from typing import Literal, NamedTuple

import pandas as pd

from pipelines.extras import needing
from pipelines.fe.simulate_request import Request
from studslip._arguments import File, speaker
from surrogate.inputs.batch import Connections, to_design, to_frame


class Simulation(NamedTuple):
    """What ``simulate`` returns.

    Attributes
    ----------
    results : DataFrame
        Each connection's inputs, then ``fe_q_m_kn`` per stud, the slips in mm, ``failure`` and ``notes``.
    curves : DataFrame
        Every step of every run: its ``row``, from 1, ``slip_mm``, ``load_kn`` and the solver's other records.

    Examples
    --------
    >>> solid = studslip.Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30)
    >>> results, curves = studslip.simulate(solid, model="dowel")
    """

    results: pd.DataFrame
    curves: pd.DataFrame


def simulate(
    connections: Connections,
    *,
    model: Literal["3d", "dowel"] = "3d",
    refinement: float | None = None,
    steps: int | None = None,
    vtk: File | None = None,
    history: Literal["monotonic", "pulsating", "alternating"] | None = None,
    peak_kn: float | None = None,
    cycles: int | None = None,
    plot: File | None = None,
    verbose: bool = False,
) -> Simulation:
    """Analyse each connection by finite elements, in a few seconds each. The 3D solver needs the extra ``fe``.

    Parameters
    ----------
    connections : Connection, list of them, or DataFrame
        In mm and MPa.
    model : {"3d", "dowel"}
        The 3D solver, or Miah's dowel on springs, which is for solid slabs.
    refinement : float, optional
        For "3d", from 0.5 to 3: 1.5 gives elements two thirds of the size.
    steps : int, optional
        For "3d": the time steps, before refinement.
    vtk : path, optional
        For "3d": a folder to write frames for ParaView to.
    history : {"monotonic", "pulsating", "alternating"}, optional
        For "dowel": how it is loaded. The default is monotonic.
    peak_kn : float, optional
        For "dowel": the largest load of the history, in kN.
    cycles : int, optional
        For "dowel": the cycles, which rise in equal steps to the peak.
    plot : path, optional
        A .png, .svg or .pdf file to draw the results to.
    verbose : bool
        Print each 3D result on stderr as it comes.

    Returns
    -------
    Simulation
        A run that is unstable or not quasi-static has no numbers, and its note says why.

    Examples
    --------
    >>> solid = studslip.Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30)
    >>> results, curves = studslip.simulate(solid, model="dowel", history="pulsating", peak_kn=60)
    >>> studslip.simulate(stud, refinement=1.5, plot="analysis.png").results  # doctest: +SKIP
    """
    frame = to_frame(connections)
    to_design(frame)
    request = Request(
        model,
        Path(plot) if plot else None,
        Path(vtk) if vtk else None,
        refinement,
        steps,
        history,
        peak_kn,
        cycles,
    )
    with needing("fe"):
        request.check()
        summary, curves = request.run(frame.reset_index(drop=True), speaker(verbose))
    inputs = frame.rename(columns={name: f"input_{name}" for name in summary})
    return Simulation(
        pd.concat([inputs, summary.set_axis(frame.index)], axis=1), curves.reset_index(drop=True)
    )
