"""The posterior of one layer's statistics."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from rbd.arrays import BoolArray, FloatArray, IntArray
from rbd.inference.likelihood import Fluctuations, Solved, solve
from rbd.inference.observations import CONE, TEST, VANE
from rbd.inference.posterior import mode_of, samples_about
from rbd.inference.request import CONE_FACTOR, LEVEL, TILT, Fit, FitRequest, Statistic
from rbd.inference.scale_mixture import scale_like
from rbd.inference.trend import Trend
from rbd.sequences import sobol
from rbd.soil.priors import COHESION

_DRAWS = 2048
_TILT_STEPS, _MOST_TILT = 4, 4.0
_LEVEL_ENOUGH = 0.1  # m
_DECISIVE = 3.0  # a difference of log likelihoods: odds of 20 to 1
# The measurements decide a statistic once its posterior is narrower than this share of its prior.
_NARROWED = 0.7
_LEAST_LEFT = 0.01  # of the variance of an average, by rounding and by groups of places that count twice


@lru_cache(maxsize=64)
def fit(request: FitRequest) -> Fit:
    model, mode, follows, is_open = _likeliest(request)
    points, weights = samples_about(model.log_likelihood, mode)
    centre, chosen = weights @ points, _resampled(points, weights, _DRAWS)
    distinct, inverse = np.unique(chosen, return_inverse=True)
    solved, draws = model.solved(points[distinct]), points[chosen]
    normals = ndtri(sobol(solved.effects.shape[1] + 1, _DRAWS, start=1)[:, 1:])
    roots = np.linalg.cholesky(solved.covariance)[inverse]
    effects = solved.effects[inverse] + np.einsum("sij,sj->si", roots, normals)
    return Fit(
        tuple(model.statistics(draws, effects)),
        Fluctuations(*model.values(centre[None])[0].tolist()),
        model.tilt,
        follows,
        is_open,
        *model.scaling(centre, points[distinct], np.bincount(inverse) / _DRAWS),
        surprise=float(effects[:, LEVEL].mean()),
    )


def posterior_draws(request: FitRequest, count: int) -> list[Fluctuations]:
    """To check the rule of `_Model.scaling` against an average over them."""
    model, mode, _, _ = _likeliest(request)
    points, weights = samples_about(model.log_likelihood, mode)
    return [Fluctuations(*values) for values in model.values(points[_resampled(points, weights, count)]).tolist()]


def _likeliest(request: FitRequest) -> tuple["_Model", FloatArray, bool, bool]:
    """The model and its mode; whether its trend follows the layer's top, and whether that is left open."""
    follows, is_open = bool(request.follows_the_top), request.follows_the_top is None
    model, mode = _Model(request, request.trend(follows_the_top=follows)).at_its_mode()
    roof = request.observations.y + request.observations.depth
    if is_open and len(roof) and np.ptp(roof) > _LEVEL_ENOUGH:
        rival = _Model(request, request.trend(follows_the_top=True)).tilted(mode)
        gain = float((rival.log_likelihood(mode[None]) - model.log_likelihood(mode[None]))[0])
        follows, is_open = gain > _DECISIVE, abs(gain) < _DECISIVE
        model, mode = rival.at_its_mode() if follows else (model, mode)
    return model, mode, follows, is_open


def _resampled(points: FloatArray, weights: FloatArray, count: int) -> IntArray:
    """Systematically, in order of the scatter, which matters most."""
    order = np.argsort(points[:, 0], kind="stable")
    return order[np.searchsorted(np.cumsum(weights[order]), (np.arange(count) + 0.5) / count)]


@dataclass(frozen=True, eq=False)
class _Model:
    """Its points are the fluctuations as standard normals of their priors; those that act, and that are not fixed."""

    request: FitRequest
    trend: Trend
    tilt: float = 0.0

    @property
    def free(self) -> BoolArray:
        source = self.request.observations.source
        acts = [True, True, True, CONE in source, CONE in source, VANE in source or TEST in source]
        return np.logical_and(acts, [typical.spread > 0 for typical in self.request.prior.fluctuations])

    def values(self, points: FloatArray) -> FloatArray:
        medians, spreads = np.transpose([(one.median, one.spread) for one in self.request.prior.fluctuations])
        return np.asarray(medians * np.exp(spreads * (points @ np.eye(len(spreads))[self.free])))

    def solved(self, points: FloatArray, added: FloatArray | None = None) -> Solved:
        columns = self.request.columns(self.trend, self.tilt)
        return solve(self.request.observations, columns, self.values(points), added)

    def log_likelihood(self, points: FloatArray) -> FloatArray:
        return self.solved(points).log_likelihood

    def tilted(self, point: FloatArray) -> "_Model":
        """Linearised about the likeliest trend, by Gauss and Newton."""
        model = self
        for _ in range(_TILT_STEPS):
            tilt = model.solved(point[None]).effects[0, TILT] * self.trend.tilt_spread
            model = replace(model, tilt=float(np.clip(tilt, -_MOST_TILT, _MOST_TILT)))
        return model

    def at_its_mode(self) -> tuple["_Model", FloatArray]:
        model = self.tilted(np.zeros(self.free.sum()))
        mode = mode_of(model.log_likelihood, int(self.free.sum()))
        return model.tilted(mode), mode

    def scaling(self, centre: FloatArray, draws: FloatArray, weights: FloatArray) -> tuple[float, float]:
        """The median of S and the deviation of ln S.

        The fluctuations matter through the mean and the deviation that they leave to the average along a slip. Over
        their posterior, that average is low as often as if it had S times the deviation at the posterior's centre.
        """
        points, observed, (x, y) = np.vstack([centre, draws]), self.request.observations, self.request.region.path
        scatter, vertical, horizontal = self.values(points).T[:3]

        def mean_correlation(run: FloatArray, rise: FloatArray) -> FloatArray:
            pairs = zip(vertical, horizontal, strict=True)
            return np.array([np.exp(-2 * (run / across + rise / down)).mean(axis=-1) for down, across in pairs])

        run = np.hypot(observed.x[:, None] - x, observed.places[observed.place, 1:])
        solved = self.solved(points, scatter[:, None] ** 2 * mean_correlation(run, abs(observed.y[:, None] - y)))
        alone = scatter**2 * mean_correlation(abs(x[:, None] - x).ravel(), abs(y[:, None] - y).ravel())
        effects = (
            self.request.on_the_trend(self.trend, self.tilt, self.trend.depth(x, y))[1].mean(axis=0)
            - solved.gram[:, -1, :-2]
        )
        means = solved.gram[:, -1, -2] + (effects * solved.effects).sum(axis=1)
        variances = np.maximum(alone - solved.gram[:, -1, -1], _LEAST_LEFT * alone)
        variances += np.einsum("si,sij,sj->s", effects, solved.covariance, effects)
        deviations = np.sqrt(variances)
        return scale_like((means[1:] - means[0]) / deviations[0], deviations[1:] / deviations[0], weights)

    def statistics(self, draws: FloatArray, effects: FloatArray) -> list[Statistic]:
        request, trend, source = self.request, self.trend, self.request.observations.source
        scatter, vertical, horizontal, noise, _, test_error = self.values(draws).T
        widths = np.zeros(len(self.free))
        widths[self.free] = draws.std(axis=0)
        mean = request.prior.strength.median * np.exp(
            request.prior.strength.spread * effects[:, LEVEL] + scatter**2 / 2
        )
        gradient = 2 * mean * np.tanh(effects[:, TILT] * trend.tilt_spread / 2) / trend.length
        of_effects, cone = effects.std(axis=0), request.cone_factor
        found = [
            _statistic("mean", mean, of_effects[LEVEL]),
            _statistic("cov", np.sqrt(np.expm1(scatter**2)), widths[0]),
            _statistic("gradient", gradient, of_effects[TILT] * (trend.tilt_spread > 0)),
            _statistic("vertical", vertical, widths[1]),
            _statistic("horizontal", horizontal, widths[2]),
        ]
        if CONE in source:
            found.append(_statistic("noise", noise, widths[3]))
            if request.kind == COHESION:
                factor = cone.median * np.exp(cone.spread * effects[:, CONE_FACTOR])
                found.append(_statistic("cone_factor", factor, of_effects[CONE_FACTOR] * (cone.spread > 0)))
            of_the_cone = cone.spread * of_effects[CONE_FACTOR]
            if of_effects[CONE_FACTOR] > _NARROWED and of_the_cone > _NARROWED * np.log(mean).std():
                found[0] = replace(found[0], decided_by="cone_factor")
        return found + [_statistic("test_error", test_error, widths[5])] * bool(self.free[5])


def _statistic(name: str, draws: FloatArray, width: float) -> Statistic:
    """`width` is that of the posterior over that of the prior, or zero for what the study fixes."""
    estimate, lower, upper = (np.quantile(draws, [0.5, 0.05, 0.95]) + 0.0).tolist()
    return Statistic(name, estimate, lower, upper, "study" if not width else "data" if width < _NARROWED else "prior")
