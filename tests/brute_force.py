"""A slow, plain solver that shares no code with the product. The mass slides to the left."""

import numpy as np
from scipy.optimize import brentq, fsolve


def mean(value):
    return value["mean"] if isinstance(value, dict) else value


def line(value, x):
    return np.interp(x, *np.transpose(value)) if isinstance(value, list) else np.full_like(x, mean(value))


def strips(keys, surface, count=6000):
    """Thin strips, each at its middle, with the loads per strip and their moments about a pivot."""
    if "circle" in surface:
        xc, yc, radius = (surface["circle"][k] for k in ("x", "y", "radius"))
        left, right = xc - radius, xc + radius

        def floor(x):
            return yc - np.sqrt(np.maximum(radius**2 - (x - xc) ** 2, 0))
    else:
        (left, _), (right, _), xc, yc = surface["polyline"][0], surface["polyline"][-1], 3.0, 30.0

        def floor(x):
            return line(surface["polyline"], x)

    crack = keys.get("tension_crack", {"depth": 0, "water_depth": 0})
    x = np.linspace(left, right, 400_001)
    cover = line(keys["ground"], x) - floor(x)
    sides = np.linspace(x[cover > 0][0], x[cover > crack["depth"]][-1], count + 1)
    x, b = (sides[1:] + sides[:-1]) / 2, np.diff(sides)
    y, alpha, ground = floor(x), np.arctan(np.diff(floor(sides)) / b), line(keys["ground"], x)

    stress, height_moment, c, t, ru = np.zeros((5, count))
    tops = [ground] + [np.clip(line(layer["top"], x), y, ground) for layer in keys["layers"][1:]]
    for layer, top, bottom in zip(keys["layers"], tops, [*tops[1:], y], strict=True):
        stress += mean(layer["unit_weight"]) * (top - bottom)
        height_moment += mean(layer["unit_weight"]) * (top - bottom) * ((top + bottom) / 2 - yc)
        here = top > y
        c[here] = (
            mean(layer["cohesion"]) + mean(layer.get("cohesion_gradient", 0)) * np.maximum(layer.get("datum", 0) - y, 0)
        )[here]
        t[here] = mean(layer.get("friction_coefficient", np.tan(np.radians(mean(layer.get("friction_angle", 0))))))
        ru[here] = mean(layer.get("ru", 0))

    water = line(keys.get("water_table", -1e9), x)
    pond, push = 9.81 * np.maximum(water - ground, 0), np.diff(line(keys["ground"], sides))
    load = sum(mean(s["pressure"]) * ((x > s["from_x"]) & (x < s["to_x"])) for s in keys.get("surcharges", []))
    kh, thrust = mean(keys.get("seismic_kh", 0)), 9.81 * crack["water_depth"] ** 2 / 2
    vertical, leftward = (stress + pond + load) * b, kh * stress * b - pond * push
    leftward[-1] += thrust
    driving = (vertical * (x - xc) - kh * height_moment * b + pond * push * (ground - yc)).sum()
    driving -= thrust * (y[-1] + crack["water_depth"] / 3 - yc)
    pore = ru * stress + 9.81 * np.maximum(water - y, 0)
    # A pond at the exit presses on every side below its level, and that part of the thrust carries no shear.
    level = np.minimum(line(keys.get("water_table", -1e9), sides), water[0] if pond[0] else -1e9)
    still = (
        9.81
        / 2
        * sum(k * np.maximum(level - z, 0) ** 2 for k, z in ((1, floor(sides)), (-1, line(keys["ground"], sides))))
    )
    still[[0, -1]] = 0
    return alpha, b / np.cos(alpha), c, t, pore, vertical, leftward, x - xc, y - yc, driving, still


def factor_of_safety(keys, surface, method):
    alpha, length, c, t, pore, vertical, leftward, rx, ry, driving, still = strips(keys, surface)
    sin, cos = np.sin(alpha), np.cos(alpha)

    def out_of_balance(fs, inclination):
        """The last thrust and the net moment, marching up the slope one strip at a time."""
        thrust, moment = 0.0, -driving
        for i in range(len(alpha)):
            fixed, f = (c[i] - pore[i] * t[i]) * length[i] / fs, t[i] / fs
            across, up = f * cos[i] - sin[i], f * sin[i] + cos[i]
            before = thrust + fixed * cos[i] - leftward[i]
            sides = inclination[i + 1] * (before - still[i + 1]) - inclination[i] * (thrust - still[i])
            normal = (vertical[i] - fixed * sin[i] + sides) / (up - inclination[i + 1] * across)
            thrust, shear = before + normal * across, fixed + f * normal
            moment += shear * (rx[i] * sin[i] - ry[i] * cos[i]) + normal * (rx[i] * cos[i] + ry[i] * sin[i])
        return thrust, moment

    level = np.zeros(len(alpha) + 1)
    if method == "ordinary":
        effective = np.maximum(vertical * cos - leftward * sin - pore * length, 0)
        fs = ((c * length + effective * t) * np.hypot(rx, ry)).sum() / driving
    elif method in ("janbu", "bishop"):
        fs = brentq(lambda fs: out_of_balance(fs, level)[method == "bishop"], 0.7, 5, xtol=1e-6)
    elif method == "load_factor":
        fs = brentq(lambda fs: out_of_balance(fs, np.tan(np.append(alpha, alpha[-1])))[0], 0.9, 5, xtol=1e-6)
    else:
        shape = level + 1 if method == "spencer" else np.sin(np.linspace(0, np.pi, len(level)))
        fs = fsolve(lambda v: out_of_balance(v[0], v[1] * shape), [1.5, 0.25], xtol=1e-7)[0]
    return fs * mean(keys.get("model_factor", 1))


CORRELATIONS = {
    "exponential": lambda x, y: np.exp(-2 * (x + y)),
    "squared_exponential": lambda x, y: np.exp(-np.pi * (x**2 + y**2)),
    "second_order_autoregressive": lambda x, y: np.exp(-4 * (x + y)) * (1 + 4 * x) * (1 + 4 * y),
    "cosine_exponential": lambda x, y: np.exp(-(x + y)) * np.cos(x) * np.cos(y),
}


def arc_points(surfaces, row, count=1500):
    (x0, x1), (y0, y1) = surfaces.x[row], surfaces.y[row]
    half_angle, chord = 2 * np.arctan(surfaces.bulge[row]), complex(x1 - x0, y1 - y0)
    turn = np.exp(2j * half_angle * (np.arange(count) + 0.5) / count)
    points = complex(x0, y0) + chord * (turn - 1) / (np.exp(2j * half_angle) - 1)
    return points.real, points.imag


def mean_correlation(first, second, model, horizontal, vertical):
    dx, dy = (abs(a[:, None] - b) for a, b in zip(first, second, strict=True))
    return CORRELATIONS[model](dx / horizontal, dy / vertical).mean()
