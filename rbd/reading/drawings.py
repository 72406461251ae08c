"""The lines on each layer of a DXF drawing, in metres."""

import logging
import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from ezdxf import recover
from ezdxf.path import make_path

from rbd.errors import StudyError
from rbd.limits import MAX_CELLS, MAX_NESTING, MAX_POINTS, MAX_UNPACKED_BYTES

Chain = list[tuple[float, float]]

METRES_IN = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_BY_CODE = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1000.0, 10: 0.9144, 14: 0.1, 21: 1200 / 3937}
"""The values of $INSUNITS."""
_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_NOTES = ("TEXT", "MTEXT", "DIMENSION", "LEADER", "MULTILEADER", "POINT", "ATTDEF")
_GAP = 0.002
"""Ends that lie closer than this are joined, and a curve's chords stay this close to it, m."""


class Drawing:
    def __init__(self, path: Path) -> None:
        self.path, self._count = path, 0
        self._entities: dict[str, list[Any]] = {}
        self.doubtful: dict[str, None] = {}
        """Layers that are hidden, or have shapes that are not read."""
        logging.getLogger("ezdxf").setLevel(logging.ERROR)
        try:
            if path.stat().st_size > MAX_UNPACKED_BYTES:
                raise self._error(f"is over {MAX_UNPACKED_BYTES // 10**6} MB; save the section alone as a drawing")
            document, audit = recover.readfile(path)
            if audit.has_errors:
                raise ValueError
            # Where the header has no unit, ezdxf fills in metres; so the file itself must be seen to have one.
            has_unit = b"$INSUNITS" in path.read_bytes()
            self.scale = _BY_CODE.get(document.header.get("$INSUNITS", 0)) if has_unit else None
            """Metres in one unit of the drawing, if it says."""
            for layer, entity in self._lines_in(document.modelspace(), "0", 0):
                self._entities.setdefault(layer, []).append(entity)
            hidden = (layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen())
            self.doubtful |= dict.fromkeys(name for name in hidden if name in self._entities)
        except StudyError:
            raise
        except OSError as error:
            raise self._error(f"cannot be read ({error.strerror or 'it is not DXF'}); check the path") from None
        except Exception:  # a damaged drawing fails in as many ways as it has parts
            raise self._error("is not a readable drawing; save it again as ASCII DXF") from None

    @property
    def layers(self) -> list[str]:
        """Those that have lines on them."""
        return list(self._entities)

    def line(self, wanted: str) -> tuple[str, Chain]:
        """The layer that a study names, as in GROUND or GROUND#mm, and its one line."""
        name, _, unit = wanted.rpartition("#")
        name, scale = (name, METRES_IN[unit]) if name and unit in METRES_IN else (wanted, self.scale)
        found = [layer for layer in self.layers if layer.casefold() == name.strip().casefold() or not name]
        if len(found) != 1:
            problem = f"has no line on a layer '{name}'" if name or not found else "has lines on several layers"
            raise self._error(f"{problem}; after a #, name one of: {', '.join(self.layers) or 'none'}")
        if scale is None:
            example = f"{self.path.name}#{found[0]}#m"
            raise self._error(f"does not say its unit; add one of {', '.join(METRES_IN)}, as in {example}")
        chains = self.chains(found[0], scale)
        if len(chains) != 1:
            ends = " and ".join(f"({chain[0][0]:g}, {chain[0][1]:g})" for chain in chains[:2])
            problem = f"has {len(chains)} separate lines, such as those from {ends}" if chains else "has no length"
            raise self._error(f"{problem}; join them, or move all but one to another layer", found[0])
        return found[0], chains[0]

    def chains(self, layer: str, scale: float) -> list[Chain]:
        """Its pieces, joined end to end. One that is closed ends on its first point."""
        pieces: list[Chain] = []
        for entity in self._entities[layer]:
            points = list(make_path(entity).flattening(_GAP / scale))
            if points and max(abs(point.z - points[0].z) for point in points) * scale > _GAP:
                raise self._error("has a line that leaves the plane of x and y; draw the section in that plane", layer)
            piece = [(round(point.x * scale, 6), round(point.y * scale, 6)) for point in points]
            piece = [*piece[:1], *(after for before, after in pairwise(piece) if after != before)]
            if len(piece) > 1 and piece not in pieces and piece[::-1] not in pieces:
                pieces.append(piece)
            if sum(map(len, pieces)) > 2 * MAX_POINTS:
                raise self._error(f"has over {MAX_POINTS:,} points; thin it", layer)
        return _joined(pieces)

    def _lines_in(self, entities: Iterable[Any], outer: str, depth: int) -> Iterator[tuple[str, Any]]:
        for entity in entities:
            self._count += 1
            if self._count > MAX_CELLS or depth > MAX_NESTING:
                raise self._error("holds too much; save the section alone as a drawing")
            layer = outer if entity.dxf.get("layer", "0") == "0" else entity.dxf.layer  # a block's 0 is where it is put
            is_mesh = entity.dxftype() == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
            if entity.dxftype() == "INSERT":
                yield from self._lines_in(entity.virtual_entities(), layer, depth + 1)
            elif entity.dxftype() in _LINES and not is_mesh:
                yield layer, entity
            elif entity.dxftype() not in _NOTES:
                self.doubtful[layer] = None

    def _error(self, problem: str, layer: str = "") -> StudyError:
        return StudyError(problem, place=f"{self.path}#{layer}" if layer else str(self.path))


def is_closed(chain: Chain) -> bool:
    return len(chain) > 3 and math.dist(chain[0], chain[-1]) <= _GAP


def _joined(pieces: list[Chain]) -> list[Chain]:
    chains = []
    while pieces:
        chain = pieces.pop(0)
        for _ in ("from its end", "from its start"):
            while not is_closed(chain) and (piece := _take_next(pieces, chain[-1])):
                chain += piece[1:]
            chain.reverse()
        chains.append(chain)
    return chains


def _take_next(pieces: list[Chain], end: tuple[float, float]) -> Chain | None:
    for index, piece in enumerate(pieces):
        if not is_closed(piece) and min(math.dist(piece[0], end), math.dist(piece[-1], end)) <= _GAP:
            del pieces[index]
            return piece if math.dist(piece[0], end) <= _GAP else piece[::-1]
    return None
