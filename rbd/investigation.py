"""A ground investigation as its files give it. Depths are in m below the ground at each location."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rbd.arrays import FloatArray

VANE, TRIAXIAL, CONSOLIDATED, SHEAR_BOX, OTHER_TEST = "vane", "triaxial", "triaxial_cu", "shear_box", "test"
UNDRAINED, FRICTION_ANGLE, EFFECTIVE_COHESION = "cohesion", "friction_angle", "effective_cohesion"


@dataclass(frozen=True)
class Location:
    """What a file does not give is None."""

    easting: float | None = None
    northing: float | None = None
    level: float | None = None
    x: float | None = None
    """Along the section, as `offset` is across it, in place of coordinates."""
    offset: float | None = None

    def filled_from(self, other: "Location") -> "Location":
        return Location(*(own if own is not None else its for own, its in zip(self, other, strict=True)))

    def __iter__(self) -> Iterator[float | None]:
        return iter((self.easting, self.northing, self.level, self.x, self.offset))


@dataclass(frozen=True, eq=False)
class Sounding:
    """A cone penetration test, in order of depth. Resistances are in MPa."""

    name: str
    depth: FloatArray
    """Along the rods."""
    true_depth: FloatArray
    """Corrected for their lean, where the file does that."""
    qc: FloatArray
    qt: FloatArray
    """Corrected for the pore pressure behind the cone, where that was measured."""
    fs: FloatArray
    """NaN where there is none."""
    predrilled: float = 0.0


@dataclass(frozen=True)
class StrengthTest:
    name: str
    """Of its location."""
    depth: float
    kind: str
    property: str
    value: float
    """In kPa or degrees."""
    remoulded: bool = False


@dataclass(frozen=True)
class Stratum:
    name: str
    top: float
    base: float
    description: str


@dataclass(frozen=True)
class ConeFactor:
    """From this many pairs of net cone resistance and undrained strength."""

    count: int
    mean: float
    cov: float


@dataclass(frozen=True, eq=False)
class Investigation:
    locations: dict[str, Location] = field(default_factory=dict)
    soundings: tuple[Sounding, ...] = ()
    tests: tuple[StrengthTest, ...] = ()
    strata: tuple[Stratum, ...] = ()
    cone_factors: tuple[ConeFactor, ...] = ()
    warnings: tuple[str, ...] = ()
    """About what was skipped, or may not have been read as it was meant."""
    notes: tuple[str, ...] = ()

    def location_of(self, name: str) -> Location:
        return self.locations.get(name, Location())

    @property
    def names(self) -> list[str]:
        """Of the locations that have a sounding or a test."""
        return list(dict.fromkeys(record.name for records in (self.soundings, self.tests) for record in records))

    @cached_property
    def digest(self) -> str:
        """Of what was measured, whichever files it came from."""
        found = hashlib.sha256(repr(([(n, self.location_of(n)) for n in self.names], self.tests)).encode())
        for s in self.soundings:
            found.update(np.nan_to_num([s.true_depth, s.qt, s.fs]).round(6).tobytes())
        return found.hexdigest()[:16]
