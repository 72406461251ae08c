"""Draws docs/images/terms.png, the sketch of a section, a design and a slice: `make docs`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from rbd.charts.style import BLUE, GREY, INK, ORANGE, RED, SOILS, chart_style

GROUND = np.array([(-12, 0), (0, 0), (14, 8), (44, 8)])


def label(axes, text, at, place, colour=INK):
    line = {"arrowstyle": "-", "color": GREY, "lw": 0.6}
    axes.annotate(text, at, place, arrowprops=line, ha="center", va="center", color=colour, size=8.5)


def arrow(axes, tail, tip, text="", place=None, style="-|>", colour=INK):
    axes.annotate("", tip, tail, arrowprops={"arrowstyle": style, "color": colour, "lw": 1, "shrinkA": 0, "shrinkB": 0})
    axes.text(*(place or tail), text, ha="center", va="center", color=colour, size=8.5)


def section(axes):
    axes.fill_between(*GROUND.T, -2, color=SOILS[0])
    axes.fill_between([-12, 44], -2, -6, color=SOILS[1])
    axes.fill_between([-12, 44], -6, -7.2, fc="#D0D0D0", ec=GREY, hatch="xxxx", lw=0)
    axes.plot(*GROUND.T, color=INK)
    axes.plot([-12, 0, 14, 44], [-0.8, -0.6, 3, 4], "-.", color=BLUE, lw=1)
    turn = np.linspace(np.arccos(-10.2 / 16.5), np.arcsin(7.5 / 16.5), 50)
    x, y = 6 + 16.5 * np.cos(turn), 13 - 16.5 * np.sin(turn)
    axes.plot([*x, x[-1]], [*y, 8], color=RED)
    for at in np.arange(26, 35):
        arrow(axes, (at, 9.6), (at, 8))
    axes.text(30, 10.4, "surcharge", ha="center", size=8.5)
    for text, at, place in (
        ("exit", (x[0], 0), (-8, 2.6)),
        ("toe", (0, 0), (-2, 3.4)),
        ("face", (6, 3.4), (2.5, 6)),
        ("crest", (14, 8), (10, 10)),
        ("entry, at a tension crack", (x[-1], 8), (18, 12)),
        ("slip surface", (x[30], y[30]), (20, -4.4)),
        ("water table", (36, 3.7), (36, 1)),
        ("top of the second layer", (35, -2), (35, -4.3)),
        ("firm base", (-6, -6), (-6, -4)),
    ):
        label(axes, text, at, place)
    axes.set(title="A section", xlim=(-12, 44), ylim=(-7.4, 13))


def design(axes):
    built = np.array([(-4, 0), (0, 0), (16, 5.5), (27, 5.5), (31, 8), (36, 8)])
    axes.fill_between(*built.T, -1.5, color=SOILS[0])
    axes.fill(*np.vstack([built[1:5], [(14, 8)]]).T, fc="none", ec=ORANGE, hatch="/////", lw=0)
    axes.plot([0, 14, 31], [0, 8, 8], "--", color=INK, lw=0.8)
    axes.plot(*built.T, color=INK)
    axes.plot([0, 20], [0, 0], ":", color=INK, lw=0.7)
    axes.plot([14, 14, np.nan, 27, 27], [8, 10.3, np.nan, 5.5, 10.3], ":", color=INK, lw=0.7)
    axes.plot(6 * np.cos(turn := np.linspace(0, np.arctan(5.5 / 16), 9)), 6 * np.sin(turn), color=INK, lw=0.7)
    axes.text(6.6, 0.7, "angle", size=8.5)
    arrow(axes, (18, 0), (18, 5.5), "height", (21.2, 2.2), "<|-|>")
    arrow(axes, (14, 9.8), (27, 9.8), "crest_width", (20.5, 11), "<|-|>")
    label(axes, "back_angle", (29, 6.75), (31, 2.8))
    label(axes, "excavation", (12, 5.4), (5, 9.5))
    label(axes, "existing\nground", (4, 2.3), (-0.5, 5.3))
    axes.set(title="A design", xlim=(-4, 36), ylim=(-2, 13))


def one_slice(axes):
    axes.fill([0, 3, 3, 0], [0, 1.5, 7, 6], fc=SOILS[0], ec=INK)
    axes.plot([0, 4.4], [0, 0], ":", color=INK, lw=0.7)
    axes.text(1.15, 0.12, "\u03b1", size=8.5)
    arrow(axes, (0, 7.6), (3, 7.6), "b", (1.5, 8.1), "<|-|>")
    arrow(axes, (1.7, 5), (1.7, 2.6), "V", (2.2, 3.2))
    arrow(axes, (1.7, 5), (0.4, 5), "H", (0.8, 5.4))
    arrow(axes, (2.7, -1.2), (1.7, 0.85), "N\u2032 + u l", (2.7, -1.7), colour=RED)
    arrow(axes, (2.2, 0.75), (3.8, 1.55), "S", (4.2, 1.4), colour=RED)
    arrow(axes, (4.8, 3.6), (3, 3.6), "E", (5.2, 3.6), colour=BLUE)
    arrow(axes, (3.35, 6), (3.35, 4.2), "X", (3.85, 5.6), colour=BLUE)
    arrow(axes, (-0.4, 3), (-2.2, 2.1), "slides", (-1.6, 3.4), colour=GREY)
    axes.set(title="A slice", xlim=(-2.8, 5.8), ylim=(-2.2, 8.6))


with chart_style():
    figure = Figure(figsize=(7.2, 5.4), layout="constrained")
    panels = figure.subplot_mosaic("AA;BC", width_ratios=[2.5, 1], height_ratios=[1.15, 1])
    for axes, draw in zip(panels.values(), (section, design, one_slice), strict=True):
        draw(axes)
        axes.set_aspect("equal")
        axes.axis("off")
    figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "terms.png", dpi=120, metadata={"Software": None})
