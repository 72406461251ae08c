"""What `rbd check` prints. It imports none of the numerics, so that it answers at once."""

import math
from collections.abc import Iterable
from pathlib import Path

from rbd.analysis.cautions import cautions_about
from rbd.analysis.members import doubts_in
from rbd.analysis.soils import parameters_of
from rbd.analysis.terrain import terrain_of
from rbd.outputs.inputs import layer_words, line_words, load_words, member_words
from rbd.outputs.names import name_of
from rbd.outputs.numbers import counted
from rbd.study.model import Study
from rbd.study.scenarios import scenarios


def print_size(path: Path, study: Study) -> None:
    terrain = terrain_of(study)
    designs = len(study.designs.angle or [None]) * len(study.designs.height or [None])
    count, parameters = math.prod(map(len, study.sweep.values())), parameters_of(study, terrain.frame)
    frame, face = terrain.frame, terrain.face
    crest = f"({round(frame.x + frame.facing * face.width, 3):.10g}, {round(frame.y + face.height, 3):.10g})"
    toe = f", toe at ({frame.x:.10g}, {frame.y:.10g}), crest at {crest}" if face.height else ""
    print(f"{path} is valid.")
    print(f"Existing slope: {terrain.existing}{toe}.")
    source = study.reading.sources.get(("layers",))
    _listed(f"Layers (from {source})" if source else "Layers", layer_words(study))
    _listed("Lines", line_words(study))
    _listed("Loads", load_words(study))
    _listed("Reinforcement", member_words(study))
    if study.site or study.has_measured_layers:
        from rbd.outputs.site_words import place_words, reading_words  # most studies do without them

        _listed("Locations", place_words(study))
        _listed("Readings", reading_words(study))
    _listed("Ignored in the tables", study.reading.ignored)
    random = "; ".join(name_of(variable.name, study).words for variable in parameters.variables)
    print(f"Random: {random or 'nothing, so the study is deterministic'}.")
    size = f"{counted(designs, 'design')} x {counted(count, 'scenario')} = {designs * count:,} to analyse"
    print(f"{size}, for {counted(len(study.targets), 'target')}; verify: {study.analysis.verify}.")
    cautions = [caution for scenario in scenarios(study) for caution in cautions_about(scenario.study)]
    for caution in dict.fromkeys([*cautions, *doubts_in(terrain.section(None), parameters)]):
        print(f"Warning: {caution}.")


def _listed(title: str, lines: Iterable[str]) -> None:
    if found := [f"  {line}" for line in lines]:
        print(f"{title}:", *found, sep="\n")
