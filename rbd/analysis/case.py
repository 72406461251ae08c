"""One design of one scenario, split into the inputs of each stage."""

from dataclasses import dataclass, replace

import numpy as np

from rbd.analysis.averages import SpatialAveraging
from rbd.analysis.components import ComponentAnalysis, Evaluated
from rbd.analysis.search import Search
from rbd.analysis.simulation import SimulationAnalysis
from rbd.analysis.system import SystemAnalysis
from rbd.arrays import join
from rbd.equilibrium.limit_state import Stability
from rbd.equilibrium.methods import METHODS
from rbd.geometry.design import Design, Earthworks
from rbd.geometry.section import Section
from rbd.study.model import Study
from rbd.study.settings import AnalysisSettings, SurfaceSearch
from rbd.study.soils import autocorrelations_of, parameters_of
from rbd.study.terrain import Terrain, terrain_of
from rbd.surfaces.circles import SearchLimits, SearchSpace
from rbd.variability.autocorrelation import Autocorrelation

_SAMPLE_CAP = 200_000


@dataclass(frozen=True, eq=False)
class Case:
    terrain: Terrain
    cut: Design | None
    search: Search
    averaging: SpatialAveraging
    components: ComponentAnalysis
    system: SystemAnalysis
    simulation: SimulationAnalysis

    @property
    def design(self) -> Design:
        return self.cut or self.terrain.existing

    @property
    def earthworks(self) -> Earthworks:
        return self.terrain.earthworks(self.cut)

    @property
    def stability(self) -> Stability:
        return self.components.stability

    def evaluate(self) -> Evaluated:
        """The first three stages."""
        surfaces = self.search.run()
        return self.components.run(surfaces, self.averaging.run(surfaces))


def case_of(study: Study, design: Design | None) -> Case:
    """None is the existing ground."""
    terrain = terrain_of(study)
    frame = terrain.frame
    settings, section = study.surfaces, terrain.section(design)
    parameters, autocorrelations = parameters_of(study, frame), autocorrelations_of(study)

    limits = SearchLimits(
        min_depth=min(0.5, terrain.face.height / 10) if settings.min_depth is None else settings.min_depth,
        exit=settings.exit and frame.working_range(settings.exit),
        entry=settings.entry and frame.working_range(settings.entry),
    )
    space = SearchSpace(replace(section, water_table=None, crack_depth=0.0), limits)
    given = join([terrain.given_surface(g, section) for g in settings.given]) if settings.given else None
    searched = None if settings.given else space
    refinement = settings.slices / SurfaceSearch().slices
    averaging = SpatialAveraging(replace(section, water_table=None, strips=()), autocorrelations, refinement)
    stability = Stability(section, parameters, METHODS[study.analysis.method], settings.slices)
    components = ComponentAnalysis(
        stability, averaging, searched, _added_count(settings.count, section, autocorrelations)
    )
    pnet, shape = study.analysis.pnet, design or terrain.existing
    return Case(
        terrain=terrain,
        cut=design,
        search=Search(space, settings.count, given),
        averaging=averaging,
        components=components,
        system=SystemAnalysis(averaging, parameters, searched, pnet.threshold, pnet.max_surfaces),
        simulation=_simulation(components, study.analysis, shape),
    )


def _simulation(components: ComponentAnalysis, analysis: AnalysisSettings, design: Design) -> SimulationAnalysis:
    settings = analysis.simulation
    importance = settings.method == "importance"
    return SimulationAnalysis(
        components,
        importance,
        cov=settings.cov if importance or settings.samples is None else None,
        max_samples=settings.samples or _SAMPLE_CAP,
        seed=(analysis.seed, round(design.angle * 1e4), round(design.height * 1e4)),
    )


def _added_count(count: int, section: Section, autocorrelations: tuple[Autocorrelation, ...]) -> int:
    """The more scales of fluctuation fit in the soil, the more distinct ways it has to fail."""
    scales = max(section.depth / min(a.vertical, a.horizontal / 2) for a in autocorrelations)
    return round(count * float(np.clip(scales / 80, 0.125, 1)))
