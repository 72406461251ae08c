"""Prints our figures for docs/validation.md, other than its table of sections: `python -m tests.validation.figures`."""

from scipy.stats import norm

import rbd
from tests.support import CASES, EMBANKMENT, UNDRAINED_CUT, keys_of, study
from tests.validation.table import least_fs
from tests.validation.test_li_lumb_and_cheng import CHENG, indices, li_lumb
from tests.validation.test_sections import ZOLFAGHARI_WATER

PRECISE = {"simulation": {"cov": 0.01, "samples": 10**6}}


def probabilities(name, keys, angle=None, **changes):
    a = rbd.analyze(study(keys, analysis=PRECISE, **changes), angle, simulate=True)
    paper = rbd.analyze(study(keys, analysis={"pnet": {"as_published": True}}, **changes), angle)
    singles = " ".join(f"{pf:.2e}" for pf in norm.sf(paper.tables["surfaces"]["beta"][:2]))
    print(
        f"{name}: F {a.fs_min:.3f}; as published, least-F and likeliest {singles}, PNET {paper.pf_pnet:.2e};"
        f" by default, PNET {a.pf_pnet:.2e}, simulation {a.pf_simulation:.2e}"
    )


def main():
    for name, keys in (("I", EMBANKMENT), ("II", UNDRAINED_CUT)):
        for surfaces in ({}, {"count": 12_000}, {"slices": 48}):
            probabilities(f"Example {name} {surfaces}", keys, surfaces=surfaces)
    for angle in (19, 18, 16, 15):
        probabilities(f"Example I at {angle}", EMBANKMENT, angle)
    uniform = study(EMBANKMENT | {"fluctuation": None}, surcharges=[{"pressure": {"mean": 10, "cov": 0.1}}])
    print("Perfectly correlated:", {angle: f"{rbd.analyze(uniform, angle).pf_pnet:.1e}" for angle in (9, 10, 11)})
    for name in ("undrained", "c-phi"):
        probabilities(f"Cho {name}", keys_of(CASES / f"cho-2010-{name}.yaml"))

    print("Li & Lumb:", [round(li_lumb(scale)["beta_moment"], 2) for scale in (1, 5, 20, None)], li_lumb(5).to_dict())
    for name, keys, method, shape in (
        ("1", CHENG, "bishop", "circular"),
        ("1", CHENG, "load_factor", "circular"),
        ("1", CHENG, "load_factor", "noncircular"),
        ("3", keys_of(CASES / "cheng-3.yaml"), "bishop", "circular"),
    ):
        table, analysis = indices(keys, method, shape=shape)
        print(f"Cheng {name}, {method}, {shape}: F {analysis.fs_min:.3f}", table.round(3).to_numpy().tolist())
    for name in (
        "chowdhury-xu-embankment",
        "congress-street-shallow",
        "duncan-2000-lash",
        "james-bay-dyke",
        "li-lumb-1987",
    ):
        table = rbd.analyze(study(keys_of(CASES / f"{name}.yaml"), analysis={"monte_carlo_index": True})).tables[
            "monte_carlo_indices"
        ]
        row = table.iloc[0]
        print(
            name,
            *(f"{key} {row[key]:.4f}" for key in ("fs_std", "beta_lognormal")),
            f"Pf {row.failures / row.n_samples:.4f}",
        )

    quake = {"seismic_kh": 0.1}
    variants = [
        ("zolfaghari-horizontal", "spencer", c) for c in ({}, ZOLFAGHARI_WATER, quake, ZOLFAGHARI_WATER | quake)
    ]
    for name, method, changes in [
        ("yamagami-ueta", "spencer", {}),
        ("james-bay-dyke", "spencer", {}),
        ("arai-tagyo-2", "janbu", {}),
        *variants,
    ]:
        worst = max(least_fs(name, method, seed, surfaces={"shape": "noncircular"}, **changes) for seed in range(5))
        print(name, list(changes), f"{worst:.4f}")


if __name__ == "__main__":
    main()
