"""What may make the choice among designs other than the engineer means it."""

from collections.abc import Iterator

from rbd.analysis.terrain import boundaries_of, terrain_of
from rbd.study.model import Study


def cautions_on_the_choice(study: Study) -> Iterator[str]:
    designs, costs, keys = study.designs, study.costs, study.requirements
    if (study.targets or keys) and designs.nails and designs.count > 1 and not (costs and costs.nail is not None):
        yield "nails have no price, so they are taken to cost nothing (add costs.nail)"
    for x, typed in zip(boundaries_of(study), designs.boundary or (), strict=True):
        face, span = terrain_of(study).face, terrain_of(study).span
        if study.ground and not span[0] - face.width <= x <= span[1] + face.width:
            yield f"designs.boundary is at x = {typed:.10g}, far beyond the ground (is it in other coordinates?)"
    if keys and isinstance(keys.partial_factors, str) and study.reinforcement:
        yield (
            "the recommended partial factors are for the soil, and members are given that of friction, 1.25 (give"
            " your own in requirements.partial_factors)"
        )
