"""Ordinary slopes, drawn from realistic ranges, each scaled in strength to a probability that a design might have."""

from functools import cache

import numpy as np

from tests.support import case

KINDS = ("undrained", "drained", "layered", "wet")
MODELS = ("exponential", "exponential", "squared_exponential")


def _spread(random, mean, low, high):
    return {"mean": float(mean), "cov": round(random.uniform(low, high), 2)}


def _drawn(random, kind):
    height, angle = round(random.uniform(4, 20), 1), round(random.uniform(18, 45))
    scales = np.exp(random.uniform(np.log([10, 0.5]), np.log([60, 4]))).round(1).tolist()
    keys = {
        "slope": {"height": height, "angle": angle},
        "base": -round(height * random.uniform(0.2, 1), 1),
        "fluctuation": {"horizontal": scales[0], "vertical": scales[1], "model": str(random.choice(MODELS))},
        "analysis": {"method": "bishop"},
    }
    clay = {"unit_weight": round(random.uniform(17, 20), 1), "cohesion": _spread(random, 6 * height, 0.2, 0.4)}
    phi = min(angle * random.uniform(0.85, 1.2), 36)
    till = {
        "unit_weight": round(random.uniform(18, 21), 1),
        "cohesion": _spread(random, random.uniform(0.5, 1.5) * height, 0.2, 0.4),
        "friction_angle": _spread(random, max(phi, 22), 0.08, 0.18),
        "cross_correlation": float(random.choice([0, -0.3, -0.5])),
    }
    keys["layers"] = {
        "undrained": [clay],
        "layered": [till, clay | {"top": round(height * random.uniform(0, 0.4), 1)}],
    }.get(kind, [till])
    if kind == "wet":
        keys["water_table"] = [
            [0, 0],
            [round(1.2 * height / np.tan(np.radians(angle)), 1), round(height * random.uniform(0.3, 0.7), 1)],
        ]
    if random.random() < 0.3:
        keys["surcharges"] = [{"pressure": _spread(random, round(random.uniform(10, 30)), 0.1, 0.2)}]
    return keys


def _stronger(keys, factor):
    def layer(soil):
        found = soil | {"cohesion": soil["cohesion"] | {"mean": round(factor * soil["cohesion"]["mean"], 1)}}
        if phi := soil.get("friction_angle"):
            angle = np.degrees(np.arctan(factor * np.tan(np.radians(phi["mean"]))))
            found["friction_angle"] = phi | {"mean": round(float(angle), 1)}
        return found

    return keys | {"layers": list(map(layer, keys["layers"]))}


@cache
def slope(seed):
    """The keys of a study. The paper's averaging sets the strength, so that the slope is not tuned to ours."""
    random = np.random.default_rng([11, seed])
    keys, beta, factor = _drawn(random, KINDS[seed % len(KINDS)]), random.uniform(3, 5.2), 1.0
    for _ in range(5):
        found = case(_stronger(keys, factor), surfaces={"count": 400}, analysis={"pnet": {"as_published": True}})
        components = found.evaluate().components
        fs, index = np.nanmin(components.safety.accepted_fs), np.nanmin(components.points.beta)
        factor *= 1.3 / fs if index < 1 else float(np.exp(np.log(fs) * (beta / index - 1)))
    return _stronger(keys, factor)
