"""Numbers and units as ground files write them."""

import re
from functools import lru_cache

from apps.core.units import conversion, find_unit

_BLANKS = frozenset({"", "-", "--", "---", "–", "null", "none", "nan", "na", "n/a", "#n/a", "n.a."})
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_LEVEL = re.compile(r"(m|ft) ?(?:bgl|bg|bgs|a?od|asl|a?msl|[+-]? ?nap|taw|[+-]? ?mv|ahd|rl)")
_DATUM = re.compile(r"o\.?d\b|a?m?sl|nap|taw|ahd|rl\b|nhn|elev", re.IGNORECASE)

# What apps.core.units lacks, by target. The ton of "tsf" is the short ton of US practice.
_SCALES: dict[str, dict[str, float]] = {
    "MPa": {"tsf": 0.09576052, "ton/ft2": 0.09576052, "tons/ft2": 0.09576052, "ksf": 0.04788026},
    "kPa": {"tsf": 95.76052, "ton/ft2": 95.76052, "tons/ft2": 95.76052, "ksf": 47.88026},
    "mm": {"um": 0.001, "µm": 0.001, "μm": 0.001},
    "min": {"min": 1, "mins": 1, "minutes": 1, "s": 1 / 60, "sec": 1 / 60, "h": 60, "hr": 60},
    "Mg/m³": {"mg/m3": 1, "t/m3": 1, "g/cm3": 1, "kg/m3": 0.001, "kn/m3": 1 / 9.81, "pcf": 0.01601846},
    "m²/MN": {"m2/mn": 1, "1/mpa": 1, "m2/kn": 1000, "1/kpa": 1000},
    "m²/yr": {"m2/yr": 1, "m2/year": 1, "m2/y": 1, "m2/s": 31_557_600, "cm2/s": 3155.76, "mm2/s": 31.5576},
}


class Damaged(Exception):
    """One row cannot be read. The rest of the file can."""


def is_blank(text: str) -> bool:
    return text.strip().casefold() in _BLANKS


def number(text: str) -> float | None:
    """None for anything but a finite number with a decimal point."""
    text = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text)
    return value if abs(value) < 1e290 else None  # so that no change of unit makes it infinite


def quoted(text: str) -> str:
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def is_level(unit: str) -> bool:
    """Whether the unit is of height above a datum, as mAOD is."""
    return _DATUM.search(unit) is not None


@lru_cache(maxsize=1000)
def scale(unit: str, target: str) -> float | None:
    """What turns the unit into the target, or None if nothing does."""
    folded = unit.strip().casefold().replace("²", "2").replace("³", "3").replace("^", "")
    if unit == target:
        return 1.0
    if known := _SCALES.get(target, {}).get(folded.replace(" ", "")):
        return known
    level = _LEVEL.fullmatch(folded.replace(".", ""))
    source, wanted = find_unit(level[1] if level else unit), find_unit(target)
    if source is None or wanted is None or source.quantity != wanted.quantity:
        return None
    return conversion(source.symbol, wanted.symbol).scale


def scaled(value: float, factor: float) -> float:
    """Rounding drops the float noise of a conversion."""
    return value if factor == 1 else float(f"{value * factor:.12g}")
