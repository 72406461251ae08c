"""A layer's measurements as linear functions of its normal fields, for typed statistics and for fitted ones."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from rbd.arrays import BoolArray, FloatArray
from rbd.inference.observations import CONE, Observations, Region
from rbd.inference.request import Fit, FitRequest
from rbd.soil.lattice import Lattice
from rbd.soil.parameters import Parameter, Soil
from rbd.variability.autocorrelation import Autocorrelation
from rbd.variability.conditioning import across, down
from rbd.variability.distributions import normal_correlation, underlying_normal

# Nodes to a scale of fluctuation. The conditional variance is a small difference, so it needs more than cells do.
_NODES_ACROSS, _NODES_DOWN = 16, 12
_FEWEST_NODES, _MOST_NODES = 40, 50_000
_LEAST_NOISE = 2e-3  # in deviations of the field; two exact measurements of one point would have no solution
_NEWTON_STEPS = 8


@dataclass(frozen=True, eq=False)
class PriorField:
    """A strength is a function of location + scale (field + effects.normals)."""

    variable: Parameter
    """For its family and its unit."""
    location: FloatArray
    """At each node of the lattice, or one for all; as are the `effects`, along a further axis."""
    scale: float
    effects: FloatArray


@dataclass(frozen=True, eq=False)
class LinearModel:
    """Deviations are in those of the field."""

    soil: int
    region: Region
    lattice: Lattice
    autocorrelation: Autocorrelation
    fields: tuple[PriorField | None, PriorField | None]
    correlation: float
    observations: Observations
    residuals: FloatArray
    noise: FloatArray
    effects: FloatArray
    """Shape (measurements, effects)."""
    offset: float = 0.0
    """Of a whole sounding."""
    inflation: float = 1.0
    spread: float = 0.0
    cone_spread: float = 0.0

    def only(self, kept: BoolArray) -> "LinearModel":
        arrays = {name: getattr(self, name)[kept] for name in ("residuals", "noise", "effects")}
        return replace(self, observations=self.observations.only(kept), **arrays)

    def with_field(self, kind: int) -> FloatArray:
        """The correlation of each measurement's field with that of one strength."""
        return np.where(self.observations.kind == kind, 1.0, self.correlation)

    def covariance(self) -> FloatArray:
        """Of the measurements, given the effects."""
        observed, a = self.observations, self.autocorrelation
        in_plan = across(a, observed.places[:, 0], observed.places, observed.places[:, 1])
        found = in_plan[observed.place][:, observed.place] * down(a, observed.y, observed.y)
        if len(np.unique(observed.kind)) > 1:
            found *= np.where(observed.kind[:, None] == observed.kind, 1.0, self.correlation)
        sounding = np.where(observed.source == CONE, observed.place, -1 - np.arange(len(observed)))
        found += self.offset**2 * ((sounding[:, None] == sounding) & (sounding >= 0))
        found[np.diag_indices_from(found)] += np.maximum(self.noise, _LEAST_NOISE) ** 2
        return found


def fitted_model(soil: int, variable: Parameter, request: FitRequest, fit: Fit) -> LinearModel:
    found, observed = fit.fluctuations, request.observations
    scale, autocorrelation = found.scatter, Autocorrelation(found.horizontal, found.vertical)
    lattice = _lattice(request.region, observed, autocorrelation)
    trend = request.trend(follows_the_top=fit.follows_the_top)
    location, effects = request.on_the_trend(trend, fit.tilt, trend.depth(lattice.x[:, None], lattice.y))
    field, columns = PriorField(variable, location, scale, effects / scale), request.columns(trend, fit.tilt) / scale
    return LinearModel(
        soil,
        request.region,
        lattice,
        autocorrelation,
        (None, field) if request.kind else (field, None),
        0.0,
        observed,
        residuals=columns[:, -1],
        noise=found.errors(observed) / scale,
        effects=columns[:, :-1],
        offset=found.offset / scale,
        inflation=fit.inflation,
        spread=fit.spread,
        cone_spread=request.cone_factor.spread / scale,
    )


def typed_model(index: int, soil: Soil, a: Autocorrelation, observed: Observations, region: Region) -> LinearModel:
    variables, rho, sampling = (soil.cohesion, soil.friction), 0.0, soil.cohesion.sampling
    if soil.cross_correlation and all(variable.random for variable in variables):
        rho = float(np.clip(normal_correlation(*variables, soil.cross_correlation, np.array(1 + sampling)), -1, 1))
    # The error of an estimated mean is an effect, with the same correlation between the strengths.
    shares = math.sqrt(sampling) * np.array([[1, 0], [rho, math.sqrt(1 - rho**2)]])[:, : 2 * (sampling > 0)]
    normals = np.array([underlying_normal(v, np.array(1 + sampling)) if v.random else (0, 0) for v in variables])
    locations, scales = normals[:, 0], normals[:, 1] / math.sqrt(1 + sampling)
    first, second = (
        PriorField(v, np.array(locations[kind]), float(scales[kind]), shares[kind])
        if rho or kind in observed.kind
        else None
        for kind, v in enumerate(variables)
    )
    lattice, zeros = _lattice(region, observed, a), np.zeros(len(observed))
    model = LinearModel(index, region, lattice, a, (first, second), rho, observed, zeros, zeros, shares[observed.kind])

    # ln(strength + gain with depth) is linear in the field only for a lognormal strength with no such gain.
    is_log, location, scale = np.array([v.lognormal for v in variables])[observed.kind], *normals[observed.kind].T
    scale = scale / math.sqrt(1 + sampling)
    gain = soil.cohesion_gradient.mean * np.maximum(soil.datum - observed.y, 0) * (observed.kind == 0)
    prior, z = model.covariance() + model.effects @ model.effects.T, zeros
    for _ in range(1 if is_log.all() and not gain.any() else _NEWTON_STEPS):
        strength = np.where(is_log, np.exp(is_log * (location + scale * z)), location + scale * z)
        whole = np.maximum(strength + gain, observed.value / 4)
        rate = scale * np.where(is_log, strength, 1) / whole
        residuals = z + (observed.logarithm - np.log(whole) + 1 - (strength + gain) / whole) / rate
        model = replace(model, residuals=residuals, noise=observed.error / rate)
        z = np.clip(prior @ cho_solve(cho_factor(prior + np.diag(model.noise**2)), residuals), z - 2, z + 2)
    return model


def _lattice(region: Region, observed: Observations, a: Autocorrelation) -> Lattice:
    """It reaches as far as the measurements do, and above the layer, where a design may add fill."""
    felt = observed.x[abs(observed.places[observed.place, 1]) < 2 * a.horizontal]
    left, right = np.clip(
        [min([region.near[0], *felt - 2 * a.horizontal]), max([region.near[1], *felt + 2 * a.horizontal])], *region.far
    )
    top = region.top + min(2 * a.vertical, (region.top - region.bottom) / 2)
    counts = np.maximum(
        [_NODES_ACROSS * (right - left) / a.horizontal, _NODES_DOWN * (top - region.bottom) / a.vertical], _FEWEST_NODES
    )
    across_count, down_count = np.ceil(counts / max(math.sqrt(counts.prod() / _MOST_NODES), 1)).astype(int) + 1
    return Lattice(np.linspace(left, right, across_count), np.linspace(region.bottom, top, down_count))
