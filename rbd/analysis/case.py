"""One design of one scenario, split into the inputs of each stage."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from rbd.analysis.averages import SpatialAveraging
from rbd.analysis.choice import ChoosingAnalysis
from rbd.analysis.components import ComponentAnalysis, Evaluated, Findings
from rbd.analysis.details import DetailAnalysis, PartialFactors, Progression
from rbd.analysis.direct import DirectAnalysis, DirectSimulation
from rbd.analysis.refinement import Refinement
from rbd.analysis.search import Search
from rbd.analysis.simulation import SimulationAnalysis
from rbd.analysis.system import SystemAnalysis
from rbd.arrays import join, take
from rbd.equilibrium.influence import Influence
from rbd.equilibrium.limit_state import Stability
from rbd.equilibrium.methods import method_named
from rbd.equilibrium.parameters import Parameter, Parameters
from rbd.equilibrium.rigorous import InclinedForces
from rbd.explanation.improvement import ImprovementRule
from rbd.geometry.design import Design, Earthworks
from rbd.geometry.frame import Frame
from rbd.geometry.section import Section
from rbd.simulation.sampling import Sampling
from rbd.study.extras import Sensitivity
from rbd.study.model import RIGOROUS, Study
from rbd.study.settings import AnalysisSettings, SurfaceSearch
from rbd.study.soils import autocorrelations_of, parameters_of
from rbd.study.terrain import Terrain, terrain_of
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.space import SearchLimits, SearchSpace
from rbd.variability.autocorrelation import Autocorrelation
from rbd.variability.marginals import strengths_of

_SAMPLE_CAP = 200_000
_CIRCLES_FOR_N0 = 400


@dataclass(frozen=True, eq=False)
class Case:
    terrain: Terrain
    cut: Design | None
    stability: Stability
    search: Search
    averaging: SpatialAveraging
    components: ComponentAnalysis | DirectAnalysis
    system: SystemAnalysis
    sampling: Sampling
    details: DetailAnalysis
    improvement: ImprovementRule | None
    study: Study

    @property
    def design(self) -> Design:
        return self.cut or self.terrain.existing

    @property
    def earthworks(self) -> Earthworks:
        return self.terrain.earthworks(self.cut)

    @property
    def is_direct(self) -> bool:
        return isinstance(self.components, DirectAnalysis)

    def method_after(self, findings: Findings) -> str:
        """The name of the method that gave the results with these findings; and so for the next two."""
        return RIGOROUS if findings.switched else self.study.method

    def shape_after(self, findings: Findings) -> str:
        if self.study.surfaces.given:
            return "given"
        return "noncircular" if findings.switched else self.study.surfaces.shape

    def stability_after(self, findings: Findings) -> Stability:
        if isinstance(self.components, DirectAnalysis):
            return self.stability
        return self.components.following(findings).stability

    def simulation(self, sharpenings: int = 0) -> SimulationAnalysis | DirectSimulation:
        sampling = self.sampling.sharpened(sharpenings)
        if isinstance(self.components, DirectAnalysis):
            return DirectSimulation(self.components, sampling)
        return SimulationAnalysis(self.components, sampling)

    def evaluate(self) -> Evaluated:
        """The first three stages."""
        surfaces = self.search.run()
        return self.components.run(surfaces, self.averaging.run(surfaces))


def case_of(study: Study, design: Design | None) -> Case:
    """None is the existing ground."""
    terrain, settings, analysis = terrain_of(study), study.surfaces, study.analysis
    section, shape, direct = terrain.section(design), design or terrain.existing, analysis.method == "janbu_direct"
    parameters, fluctuations = parameters_of(study, terrain.frame), autocorrelations_of(study)
    autocorrelations = (Autocorrelation(),) if direct else fluctuations
    method = method_named("bishop" if direct else study.method, analysis.interslice, strict=not settings.given)
    stability = Stability(section, parameters, method, settings.slices)

    search = _search(terrain, design, settings)
    if settings.given:
        search = replace(
            search, given=join([_driven(stability, terrain.given_surface(g, section)) for g in settings.given])
        )
    fields = tuple(strength for strength in strengths_of(parameters) if autocorrelations[strength[0]].varies)
    influence = Influence.of(section, parameters, study.method) if fields and not analysis.pnet.as_published else None
    averaging = SpatialAveraging(
        replace(section, water_table=None, strips=()), autocorrelations, fields, influence, settings.slices
    )
    rapid = settings.beta_search == "harmony"
    seed = analysis.seed if search.noncircular or rapid else 0
    refinement = Refinement(
        search.space,
        settings.count,
        _added_count(settings.count, section, autocorrelations),
        search.noncircular,
        rapid,
        seed,
    )
    components: ComponentAnalysis | DirectAnalysis = ComponentAnalysis(
        stability, averaging, None if settings.given else refinement
    )
    if study.leaves_the_search_open:
        rigorous = replace(stability, method=method_named(RIGOROUS, analysis.interslice))
        rival = ComponentAnalysis(rigorous, averaging, replace(refinement, noncircular=True, seed=analysis.seed))
        components = ChoosingAnalysis(stability, averaging, refinement, rival, replace(search, noncircular=True))
    if direct:
        search = replace(search, count=_CIRCLES_FOR_N0)
        bare = ComponentAnalysis(_bare(stability), averaging, refinement)
        components = DirectAnalysis(
            shape, parameters, study.janbu.n0 if study.janbu else None, bare, fluctuations[0].varies
        )

    searched, pnet = None if settings.given or direct else search.space, analysis.pnet
    return Case(
        terrain=terrain,
        cut=design,
        stability=stability,
        search=search,
        averaging=averaging,
        components=components,
        system=SystemAnalysis(averaging, parameters, searched, pnet.threshold, pnet.max_surfaces, pnet.as_published),
        sampling=_sampling(analysis, shape),
        details=_details(study, components, terrain.frame, autocorrelations),
        improvement=_improvement(study),
        study=study,
    )


@lru_cache(maxsize=1024)
def _search(terrain: Terrain, design: Design | None, settings: SurfaceSearch) -> Search:
    section, frame = terrain.section(design), terrain.frame
    limits = SearchLimits(
        min_depth=terrain.min_depth(design),
        exit=settings.exit and frame.working_range(settings.exit),
        entry=settings.entry and frame.working_range(settings.entry),
    )
    space = SearchSpace(replace(section, water_table=None, crack_depth=0.0), limits)
    return Search(space, settings.count, None, settings.shape == "noncircular")


def _driven(stability: Stability, ways: Surfaces) -> Surfaces:
    """Of the ways in which a given surface can slide, that of the lower F."""
    return take(ways, np.argsort(stability.at_mean(ways).fs, kind="stable")[:1])


def _bare(stability: Stability) -> Stability:
    """A chart's slope at its mean values, with no crack or water."""
    soil, zero = stability.parameters.soils[0], Parameter("none", 0.0)
    means = {name: replace(getattr(soil, name), std=0.0) for name in ("unit_weight", "cohesion", "friction")}
    loads = tuple(replace(load, std=0.0) for load in stability.parameters.surcharges)
    parameters = Parameters(
        (replace(soil, **means),), loads, zero, Parameter("one", 1.0), zero, chart_quantities=(zero,) * 3
    )
    return replace(stability, section=replace(stability.section, crack_depth=0.0), parameters=parameters)


def _sampling(analysis: AnalysisSettings, design: Design) -> Sampling:
    settings = analysis.simulation
    importance = settings.method == "importance"
    return Sampling(
        importance,
        cov=settings.cov if importance or settings.samples is None else None,
        max_samples=settings.samples or _SAMPLE_CAP,
        seed=(analysis.seed, round(design.angle * 1e4), round(design.height * 1e4)),
    )


def _details(
    study: Study,
    components: ComponentAnalysis | DirectAnalysis,
    frame: Frame,
    autocorrelations: tuple[Autocorrelation, ...],
) -> DetailAnalysis:
    analysis, progressive = study.analysis, study.progressive_failure
    required = (
        sorted(study.sensitivity.required_factors.items(), key=lambda pair: -len(pair[0])) if study.sensitivity else []
    )
    return DetailAnalysis(
        components,
        frame,
        autocorrelations,
        analysis.seed,
        monte_carlo_index=analysis.monte_carlo_index or study.surfaces.beta_search == "harmony",
        li_lumb=InclinedForces("constant" if study.method == "spencer" else analysis.interslice)
        if analysis.li_lumb
        else None,
        partial_factors=PartialFactors(_quantile(study), tuple(required)) if study.sensitivity else None,
        progression=Progression(progressive.start, progressive.surface == "most_probable", progressive.slices)
        if progressive
        else None,
    )


def _improvement(study: Study) -> ImprovementRule | None:
    keys = study.improvement
    return ImprovementRule(keys.required, keys.of == "fs", keys.binding, _quantile(study)) if keys else None


def _quantile(study: Study) -> float | None:
    quantile = (study.sensitivity or Sensitivity()).quantile
    return None if quantile == "mean" else quantile


def _added_count(count: int, section: Section, autocorrelations: tuple[Autocorrelation, ...]) -> int:
    """The more scales of fluctuation fit in the soil, the more distinct ways it has to fail."""
    scales = max(section.depth / min(a.vertical, a.horizontal / 2) for a in autocorrelations)
    return round(count * float(np.clip(scales / 80, 0.125, 1)))
