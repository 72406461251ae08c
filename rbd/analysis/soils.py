"""The study's quantities, as the numerics take them."""

import math
from dataclasses import replace

from rbd.equilibrium.methods import METHODS
from rbd.geometry.frame import Frame
from rbd.geometry.section import LINE_WIDTH
from rbd.soil.parameters import Capacities, Parameter, Parameters, Soil
from rbd.study.extras import Janbu
from rbd.study.model import Study
from rbd.study.reinforcement import Reinforcement
from rbd.study.site import Fluctuation, Layer
from rbd.study.values import ZERO, Distribution, RandomLevel
from rbd.variability.autocorrelation import Autocorrelation


def parameters_of(study: Study, frame: Frame) -> Parameters:
    water = study.water_table
    return Parameters(
        soils=tuple(_soil(layer, frame) for layer in study.layers),
        surcharges=(
            *(_parameter(f"surcharges.{i}.pressure", load.pressure) for i, load in enumerate(study.surcharges)),
            *(
                replace(_parameter(f"line_loads.{i}.force", load.force), factor=1 / LINE_WIDTH)
                for i, load in enumerate(study.line_loads)
            ),
        ),
        seismic_kh=_parameter("seismic_kh", study.seismic_kh),
        model_factor=_parameter("model_factor", study.model_factor),
        water_rise=Parameter(
            "water_table", 0.0, water.deviation if isinstance(water, RandomLevel) else 0.0, lognormal=False
        ),
        water_unit_weight=study.water_unit_weight,
        crack_water_depth=study.tension_crack.water_depth if study.tension_crack else None,
        chart_quantities=_chart_quantities(study) if METHODS[study.method].by_charts else (),
        reinforcement=tuple(_capacities(f"reinforcement.{i}", row) for i, row in enumerate(study.reinforcement)),
    )


def _capacities(path: str, row: Reinforcement) -> Capacities:
    given = {name: _parameter(f"{path}.{name}", value) for name, value in row if isinstance(value, Distribution)}
    return Capacities(
        tensile=given.get("tensile") or given.get("shear"),
        bond=given.get("bond") or given.get("interface_friction"),
        head=given.get("head_capacity"),
        spacing=row.spacing or 1.0,
        is_passive=row.force == "passive",
        is_sheet=row.kind == "geosynthetic",
    )


def _chart_quantities(study: Study) -> tuple[Parameter, ...]:
    janbu = study.janbu or Janbu()
    tail_water = _parameter("janbu.tail_water", janbu.tail_water)
    return (
        _parameter("tension_crack.depth", study.tension_crack.depth if study.tension_crack else ZERO),
        tail_water,
        _parameter("janbu.body_water", janbu.body_water) if janbu.body_water else tail_water,
    )


def autocorrelations_of(study: Study) -> tuple[Autocorrelation, ...]:
    """One for each layer. A layer with fixed strength has nothing that fluctuates."""
    found = []
    for layer in study.layers:
        random = layer.cohesion.deviation or layer.friction.deviation
        scales = (layer.fluctuation or study.fluctuation if random else None) or Fluctuation()
        otherwise = scales.scale or math.inf
        found.append(Autocorrelation(scales.horizontal or otherwise, scales.vertical or otherwise, scales.model))
    return tuple(found)


def _soil(layer: Layer, frame: Frame) -> Soil:
    path, sampling = f"layers.{layer.name}", 1 / (layer.sample_size or math.inf)
    in_degrees = layer.friction_angle is not None
    friction = f"{path}.friction_{'angle' if in_degrees else 'coefficient'}"
    datum = layer.datum if layer.datum is not None else layer.top[0][1] if layer.top else frame.y
    return Soil(
        name=str(layer.name),
        unit_weight=_parameter(f"{path}.unit_weight", layer.unit_weight, sampling),
        cohesion=_parameter(f"{path}.cohesion", layer.cohesion, sampling),
        friction=_parameter(friction, layer.friction, sampling, in_degrees=in_degrees),
        ru=_parameter(f"{path}.ru", layer.ru),
        cohesion_gradient=_parameter(f"{path}.cohesion_gradient", layer.cohesion_gradient),
        datum=frame.working_y(datum),
        cross_correlation=layer.cross_correlation,
    )


def _parameter(name: str, quantity: Distribution, sampling: float = 0.0, *, in_degrees: bool = False) -> Parameter:
    return Parameter(
        name, quantity.mean, quantity.deviation, quantity.distribution == "lognormal", in_degrees, sampling
    )
