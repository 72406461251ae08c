"""Reasons to doubt the critical surfaces of a design, as warnings for the results."""

from collections.abc import Iterator

import numpy as np

from rbd.analysis.components import Components
from rbd.arrays import take
from rbd.equilibrium.interface import M_ALPHA_LIMIT, Status
from rbd.geometry.section import Section
from rbd.surfaces.circles import Chords, SearchSpace
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.slices import cut_slices


def doubts_about(components: Components, section: Section, space: SearchSpace | None) -> Iterator[str]:
    safety, points = components.safety, components.points
    fs = safety.accepted_fs
    if np.isnan(fs).all():
        yield (
            "no admissible slip surface was found, so this design has no result (check the base and the surfaces keys)"
        )
        return
    weakest = int(np.nanargmin(fs))
    if fs[weakest] < 1:
        yield "the factor of safety at the mean values is below 1"

    for status, reason in (
        (Status.M_ALPHA, f"m-alpha below {M_ALPHA_LIMIT}"),
        (Status.NOT_CONVERGED, "no convergence"),
    ):
        rejected = safety.status == status
        lower = rejected & ~(safety.fs > 0.99 * fs[weakest])
        if lower.any() or (space is None and rejected.any()):
            yield f"{rejected.sum()} surfaces were rejected for {reason}, and {lower.sum()} of them may have a lower F"

    if safety.status[weakest] == Status.MOMENT_ONLY:
        yield "the method has no solution on the circle of least F, so that F is from moment equilibrium alone"

    if section.crack_depth:
        yield from _about_crack(take(components.surfaces, np.array([weakest])), section)

    critical = {"the surface of least F": weakest}
    if not np.isnan(points.beta).all():
        likeliest = int(np.nanargmin(points.beta))
        if points.beta[likeliest] == np.inf:
            yield "no values of the random quantities within reach make any surface fail (are the right ones random?)"
        else:
            critical["the most probable surface"] = likeliest
    unsettled = ~points.converged & ~points.remote & ~(points.beta > np.fmin.reduce(points.beta) + 2)
    if unsettled.any():
        yield f"FORM did not converge on {unsettled.sum()} surfaces that may matter"

    if space is not None:
        surfaces = take(components.surfaces, np.array(list(critical.values())))
        shallowest = Chords(space, *space.ends_of(surfaces)).touching(space.shallowest) > 0.99 * surfaces.bulge
        for found, doubt in (
            (
                space.on_edge(surfaces),
                "the search ends at {} (extend the ground, or widen surfaces.entry and exit)",
            ),
            (
                shallowest & surfaces.circular,
                f"surfaces.min_depth ({space.limits.min_depth:g} m) sets the depth of {{}}",
            ),
        ):
            if found.any():
                yield doubt.format(" and ".join(name for name, flag in zip(critical, found, strict=True) if flag))


def _about_crack(surface: Surfaces, section: Section) -> Iterator[str]:
    slices = cut_slices(surface, section, 2, for_averaging=True)
    if section.ground.elevation(slices.x[0, -1]) - slices.y[0, -1] < section.crack_depth / 4:
        yield "the surface of least F is too shallow to have the tension crack (a shallower crack may be worse)"
    elif (width := slices.width.sum()) < 1.2 * section.crack_setback:
        yield (
            f"the surface of least F is a slab {width:.2f} m wide in front of the crack, as thin as surfaces.min_depth"
            " allows"
        )
