"""The words and units that engineers put at the top of a column."""

import math
import re
import unicodedata
from dataclasses import dataclass

LENGTH = {
    "m": 1,
    "metre": 1,
    "metres": 1,
    "meter": 1,
    "meters": 1,
    "cm": 0.01,
    "mm": 1e-3,
    "km": 1e3,
    "ft": 0.3048,
    "feet": 0.3048,
}
LENGTH |= dict.fromkeys(("mbgl", "masl", "mamsl", "maod", "mod", "mahd", "mrl", "mpd", "mnap"), 1)
STRESS = {"kpa": 1, "kn/m2": 1, "pa": 1e-3, "mpa": 1e3, "psf": 0.04788026, "ksf": 47.88026, "psi": 6.894757}
STRESS |= {"mn/m2": 1e3, "n/mm2": 1e3, "bar": 100, "tsf": 95.76052, "kg/cm2": 98.0665, "kgf/cm2": 98.0665}
_WEIGHT = {"kn/m3": 1, "n/m3": 1e-3, "pcf": 0.1570875, "lb/ft3": 0.1570875}
ANGLE = {"°": 1, "o": 1, "deg": 1, "degree": 1, "degrees": 1, "rad": 180 / math.pi, "radians": 180 / math.pi}
_RATIO = {"-": 1.0, "%": 0.01}
_TEXT: dict[str, float] = {}

Vocabulary = dict[str, tuple[str, dict[str, float]]]
"""For each key, its other names, and the factor from each unit to the product's."""

ANY_LEVEL, BUOYANT = "y", "buoyant_unit_weight"
POINTS: Vocabulary = {
    "x": ("chainage|ch|station|sta|stn|distance|dist|offset|horizontal distance|x coordinate", LENGTH),
    ANY_LEVEL: ("z|elevation|elev|el|level|rl|reduced level|height|y coordinate", LENGTH),
    "ground": (
        "ground level|ground elevation|ground surface|existing ground|existing ground level|existing level|gl|egl|ogl"
        "|surface level|surface elevation|terrain",
        LENGTH,
    ),
    "water_table": (
        "water|water level|water elevation|water table level|groundwater|groundwater level|groundwater table"
        "|ground water|ground water level|ground water table|gwl|gwt|wl|phreatic level|phreatic line|phreatic surface"
        "|piezometric level|piezometric line|piezometric surface",
        LENGTH,
    ),
    "base": ("base level|firm base|bedrock|bedrock level|rockhead|rock level|top of rock|top of bedrock", LENGTH),
    "top": ("top level|top elevation", LENGTH),
    "polyline": ("slip surface|slip surface level|failure surface", LENGTH),
}
LAYERS: Vocabulary = {
    "name": ("layer|layer name|soil|soil name|material|stratum", _TEXT),
    "top": ("top level|top elevation|top of layer|elevation|level", LENGTH),
    "unit_weight": ("gamma|\u03b3|weight|bulk unit weight|total unit weight", _WEIGHT),
    "saturated_unit_weight": ("gamma sat|\u03b3 sat|\u03b3sat|gammasat|saturated weight|sat unit weight", _WEIGHT),
    BUOYANT: ("submerged unit weight|effective unit weight|buoyant weight|submerged weight", _WEIGHT),
    "cohesion": ("c|cu|su|effective cohesion|undrained strength|undrained shear strength", STRESS),
    "friction_angle": ("phi|φ|friction|angle of friction|effective friction angle", ANGLE),
    "friction_coefficient": ("tan phi|tanphi|tan φ|tanφ", {"-": 1}),
    "ru": ("r u|pore pressure ratio", _RATIO),
    "cohesion_gradient": ("gradient", {"kpa/m": 1, "psf/ft": 0.1570875}),
    "datum": ("", LENGTH),
    "cross_correlation": ("correlation|rho", {"-": 1}),
    "sample_size": ("samples|tests", {"-": 1}),
    "fluctuation.horizontal": ("horizontal|horizontal scale", LENGTH),
    "fluctuation.vertical": ("vertical|vertical scale", LENGTH),
    "fluctuation.model": ("model", _TEXT),
    "notes": ("note|comment|comments|remark|remarks|description|source|no|number|id|#", _TEXT),
}
_PRIME = "['\u2019\u2032\u02b9\u00b4`]"
QUANTITIES = (
    "unit_weight",
    "saturated_unit_weight",
    "cohesion",
    "friction_angle",
    "friction_coefficient",
    "ru",
    "cohesion_gradient",
)
_STATISTICS = {
    "mean": "mean|average",
    "cov": "cov|cv|coefficient of variation",
    "std": "std|sd|stdev|std dev|standard deviation",
    "distribution": "distribution|dist",
}


@dataclass(frozen=True)
class Header:
    text: str
    key: str
    statistic: str
    """One of mean, cov, std and distribution for a quantity; otherwise empty."""
    unit: str
    units: dict[str, float]
    """Empty for a column of words."""


def unit_name(text: str) -> str:
    return re.sub(r"[\s^.()\[\]]", "", unicodedata.normalize("NFKC", text).lower())


def is_unit(name: str) -> bool:
    return name != "-" and any(name in units for _, units in LAYERS.values())


def names_a_statistic(text: str) -> bool:
    return bool(re.fullmatch("|".join(_STATISTICS.values()), words_of(text).removesuffix(" %")))


def words_of(text: str) -> str:
    """In lower case, without punctuation and without what is in brackets."""
    return " ".join(re.sub(r"[(\[].*?[)\]]|[_.,:|]|(?<=\w)-(?=\w)", " ", _lowered(text)).split())


def _lowered(text: str) -> str:
    words = unicodedata.normalize("NFKC", text[:200]).lower().replace("tan(phi)", "tan phi").replace("tan(φ)", "tan φ")
    # A prime on a strength means drained. On a unit weight it means buoyant, which is another quantity.
    words = re.sub(rf"(\u03b3|gamma|unit weight)(\s*{_PRIME}|[ _]?(sub|eff)\b)", "buoyant unit weight", words)
    return re.sub(_PRIME, "", words)


def header_of(text: str, vocabulary: Vocabulary) -> Header | None:
    """None if it names no key. Whatever follows the name is its unit, known or not."""
    words, asides = words_of(text), re.findall(r"[(\[](.*?)[)\]]", _lowered(text))
    statistic = ""
    for name, pattern in _STATISTICS.items() if "cohesion" in vocabulary else ():
        shorter = re.sub(rf"\b({pattern})\b( of\b)?", " ", words)
        others = [aside for aside in asides if not re.fullmatch(pattern, aside)]
        if shorter != words or others != asides:
            statistic, words, asides = name, " ".join(shorter.split()), others
    names = {
        name: key
        for key, (others, _) in vocabulary.items()
        for name in (re.sub("[_.]", " ", key), *others.split("|"))
        if name
    }
    for name in sorted(names, key=len, reverse=True):
        if found := re.fullmatch(rf"{re.escape(name)}(?:(?: ?/| in | )(.*))?", words):
            key = names[name]
            if statistic and key not in QUANTITIES:
                return None
            units = _RATIO if statistic == "cov" else _TEXT if statistic == "distribution" else vocabulary[key][1]
            return Header(
                text,
                key,
                statistic or ("mean" if key in QUANTITIES else ""),
                unit_name((found[1] or "") + "".join(asides)),
                units,
            )
    return None
