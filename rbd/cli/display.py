"""What `rbd analyze` and `rbd check` print."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from rbd.geometry.design import Design
from rbd.outputs.words import counted, probability
from rbd.study.cautions import cautions_about
from rbd.study.model import Study
from rbd.study.scenarios import scenarios
from rbd.study.soils import parameters_of
from rbd.study.terrain import terrain_of

if TYPE_CHECKING:
    from rbd.api import Analysis


def print_analysis(analysis: "Analysis") -> None:
    a = analysis
    lines = {
        "Section": f"{Design(a.angle, a.height)}, excavation {a.excavation:.1f} and fill {a.fill:.1f} m³/m",
        "Method": f"{a.method}, {counted(a.n_surfaces, 'surface')}, minimum depth {a.min_depth:g} m",
        "Search": a.search,
        "Rejected surfaces": a.rejected,
        "Least F": "" if a.fs_min is None else f"{a.fs_min:.3f}",
        "Least beta": "" if a.beta_min is None else f"{a.beta_min:.3f}",
    }
    if a.pf_pnet is not None:
        unverified = "; an estimate, which --simulate verifies" if a.pf_simulation is None else ""
        lines["Pf by PNET"] = (
            f"{probability(a.pf_pnet)} ({counted(a.n_representative or 0, 'representative surface')}){unverified}"
        )
    if a.pf_simulation is not None:
        interval = (
            f"95% interval {probability(a.pf_simulation_lower or 0)} to {probability(a.pf_simulation_upper or 1)}"
        )
        below = "below " if a.pf_simulation_cov is None else ""
        lines["Pf by simulation"] = f"{below}{probability(a.pf_simulation)} ({interval}, {a.n_samples:,} samples)"
    if a.sliding_volume is not None:
        lines["Sliding volume"] = f"{a.sliding_volume:.1f} m³/m, the mean over failures"
    for name, text in lines.items():
        if text:
            print(f"{name:<19}{text}")
    if a.warnings:
        print("\nWarnings:", *(f"  {warning}." for warning in a.warnings.split("; ")), sep="\n")
    for name, table in a.tables.items():
        shown = _excerpt(name, table).dropna(axis=1, how="all")
        if not shown.empty:
            heading = name.replace("_", " ").capitalize()
            print("", heading, shown.to_string(index=False, float_format=_number, na_rep=""), sep="\n")


def _excerpt(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """The long tables are whole in the JSON."""
    if table.empty:
        return table
    if name == "surfaces":
        ends = [f"({p[0][0]:.2f}, {p[0][1]:.2f}) to ({p[-1][0]:.2f}, {p[-1][1]:.2f})" for p in table["points"]]
        return table.drop(columns="points").assign(ends=ends).head(2)
    if name == "checks":
        return table.drop(columns="remark")
    if name == "fs_distribution":
        return table[table["probability"].isin([0.01, 0.05, 0.5, 0.95])]
    return table[:0] if name in ("slices", "transitions", "profiles") else table


def _number(value: float) -> str:
    return f"{value:.3f}" if abs(value) >= 0.01 or value == 0 else f"{value:.2e}"


def print_size(path: Path, study: Study) -> None:
    terrain = terrain_of(study)
    designs, count = len(terrain.designs(study.designs)), math.prod(map(len, study.sweep.values()))
    variables = parameters_of(study, terrain.frame).variables
    print(f"{path} is valid.")
    toe = f", toe at ({terrain.frame.x:.10g}, {terrain.frame.y:.10g})" if terrain.face.height else ""
    print(f"Existing slope: {terrain.existing}{toe}.")
    print(f"Random: {', '.join(variable.name for variable in variables) or 'nothing, so the study is deterministic'}.")
    size = f"{counted(designs, 'design')} x {counted(count, 'scenario')} = {designs * count:,} to analyse"
    print(f"{size}, for {counted(len(study.targets), 'target')}; verify: {study.analysis.verify}.")
    for caution in dict.fromkeys(c for scenario in scenarios(study) for c in cautions_about(scenario.study)):
        print(f"Warning: {caution}.")
