"""Invented investigations of a clay whose strength is known everywhere. Nothing here uses the product's numerics."""

from dataclasses import dataclass, replace

import numpy as np

from rbd.errors import Reading
from rbd.investigation import Investigation, Location, Sounding, StrengthTest
from rbd.soil.priors import COHESION, prior_of
from tests.support import study

HEIGHT, WIDTH, BASE, UNIT_WEIGHT, STEP = 6.0, 10.0, -6.0, 18.0, 0.02
X = np.arange(-20, 36, 0.4)
CONE_FACTOR = {"mean": 15, "cov": 0.25}


def ground(x):
    return np.clip(x / WIDTH, 0, 1) * HEIGHT


@dataclass(frozen=True)
class Truth:
    median: float = 30.0
    tilt: float = 0.0
    """ln(strength at the base / that at the crest)."""
    scatter: float = 0.25
    vertical: float = 1.0
    horizontal: float = 20.0
    noise: float = 0.05
    offset: float = 0.02
    test_error: float = 0.1
    cone_factor: float = 15.0
    base: float = BASE

    @classmethod
    def drawn(cls, random, soil="soft_clay"):
        prior, spread = prior_of(soil, COHESION), np.sqrt(np.log1p(CONE_FACTOR["cov"] ** 2))
        median, *rest = (
            one.median * np.exp(one.spread * random.normal()) for one in (prior.strength, *prior.fluctuations)
        )
        cone_factor = CONE_FACTOR["mean"] * np.exp(spread * random.normal() - spread**2 / 2)
        return cls(median, prior.gain * (HEIGHT - BASE) * random.normal(), *rest, cone_factor)

    @property
    def levels(self):
        return np.arange(self.base, HEIGHT + STEP / 2, STEP)

    def trend(self, y):
        """The median."""
        return self.median * (1 + (HEIGHT + self.base - 2 * y) / (HEIGHT - self.base) * np.tanh(self.tilt / 2))

    def statistics(self, y):
        """With the mean at this level."""
        bottom, top, mean = self.trend(np.array([self.base, HEIGHT, y])) * np.exp(self.scatter**2 / 2)
        gradient, cov = (bottom - top) / (HEIGHT - self.base), np.sqrt(np.expm1(self.scatter**2))
        scales = {"vertical": self.vertical, "horizontal": self.horizontal}
        return {"mean": mean, "cov": cov, "gradient": gradient, "cone_factor": self.cone_factor} | scales

    def strengths(self, random, places):
        """At every level under each place in plan."""
        across = np.exp(-2 * np.linalg.norm(places[:, None] - places, axis=2) / self.horizontal)
        field = np.linalg.cholesky(across + 1e-9 * np.eye(len(places))) @ random.normal(
            size=(len(places), len(self.levels))
        )
        kept = np.exp(-2 * STEP / self.vertical)
        for level in range(1, len(self.levels)):
            field[:, level] = kept * field[:, level - 1] + np.sqrt(1 - kept**2) * field[:, level]
        return self.trend(self.levels) * np.exp(self.scatter * field)


def investigated(random, truth, soundings, tests, places=None):
    """The investigation, and the true strength on the section at `X` and the levels. Tests are three to a borehole."""
    holes = -(-tests // 3)
    if places is None:
        places = np.column_stack([random.uniform(-15, 35, soundings + holes), random.normal(0, 8, soundings + holes)])
        places[0, 0] = random.uniform(WIDTH, 25)  # from the crest, so that every level is seen
        beside = min(holes, soundings)
        places[soundings : soundings + beside] = places[:beside] + np.array([0, 2])
    strengths, y = truth.strengths(random, np.vstack([places, np.column_stack([X, 0 * X])])), truth.levels
    names = [f"CPT{n + 1}" for n in range(soundings)] + [f"BH{n + 1}" for n in range(holes)]
    levels, cones, results = ground(places[:, 0]).round(2), [], []
    for name, level, own in zip(names[:soundings], levels, strengths, strict=False):
        depth, su = (level - y[y < level])[::-1], own[y < level][::-1]
        net = (
            su * truth.cone_factor * np.exp(truth.offset * random.normal() + truth.noise * random.normal(size=len(su)))
        )
        qt = (net + UNIT_WEIGHT * depth) / 1000
        cones.append(Sounding(name, depth, depth, qt, qt, 0.04 * net / 1000))
    for number in range(tests):
        place = soundings + number // 3
        row = int((number % 3 + random.uniform(0.1, 0.9)) / 3 * (y < levels[place]).sum())
        value = strengths[place, row] * np.exp(truth.test_error * random.normal())
        results.append(StrengthTest(names[place], float(levels[place] - y[row]), "triaxial", "cohesion", float(value)))
    locations = {
        n: Location(None, None, level, *at)
        for n, level, at in zip(names, levels.tolist(), places.tolist(), strict=True)
    }
    return Investigation(locations, tuple(cones), tuple(results)), strengths[len(places) :]


def study_of(investigation, base=BASE, cohesion=None, **changes):
    keys = {
        "site": {"files": ["invented"]},
        "ground": [[X[0], 0], [0, 0], [WIDTH, HEIGHT], [X[-1], HEIGHT]],
        "base": base,
        "layers": [
            {
                "name": "clay",
                "unit_weight": UNIT_WEIGHT,
                "cohesion": {"from": "site", "prior": "soft_clay", "cone_factor": CONE_FACTOR} | (cohesion or {}),
            }
        ],
        "surfaces": {"count": 1500, "min_depth": 0.5},
        "analysis": {"method": "bishop", "simulation": {"cov": 0.1}},
    }
    return study(keys, **changes).read_as(Reading(investigation=investigation))


def with_readings(investigation, number, change):
    """With the cone resistance of one sounding changed by a function of depth."""
    soundings = list(investigation.soundings)
    own = soundings[number]
    soundings[number] = replace(own, qc=own.qc * change(own.depth), qt=own.qt * change(own.depth))
    return replace(investigation, soundings=tuple(soundings))
