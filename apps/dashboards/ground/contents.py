"""What a section shows, and what it cannot. Distances and levels are in metres."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from django.db.models import Q, prefetch_related_objects
from django.urls import reverse

from apps.alerts.states import ORDER
from apps.borings.models import Hole, Section
from apps.core import text
from apps.dashboards.ground.line import Line, Place, Span, merged
from apps.dashboards.ground.strata import Layer, layers_of
from apps.dashboards.ground.tips import Tip, tips_of
from apps.sites.models import Structure, StructureKind
from apps.sites.plane import Lengths

MOST_HOLES = 60
OPENINGS = (StructureKind.EXCAVATION, StructureKind.SHAFT)
# These have no depth to speak of, so nobody is asked for their levels.
ON_THE_SURFACE = (StructureKind.BUILDING, StructureKind.ROAD, StructureKind.WATER, StructureKind.ZONE)


@dataclass(frozen=True)
class Stick:
    hole: Hole
    place: Place
    top: float
    base: float
    layers: list[Layer]


@dataclass(frozen=True)
class Body:
    structure: Structure
    shape: shapely.Geometry
    crossed: list[Span]
    beside: list[Span]
    top: float | None
    base: float | None


@dataclass(frozen=True)
class Omission:
    name: str
    reason: str
    url: str  # where to put it right
    state: str = ""  # of an instrument: one in red must not vanish for want of a level


class Contents:
    def __init__(self, section: Section, now: int) -> None:
        self.section, self.site, self.now = section, section.site, now
        self.line, self.lengths = Line(self.site, section.line, section.reach), Lengths(self.site)
        self.omissions: list[Omission] = []
        self.sticks = self._sticks()
        self.bodies = self._bodies()
        self.tips = self._tips()
        self.omissions.sort(key=lambda each: ORDER.index(each.state or "retired"))
        self.unplaced_holes = self.site.holes.filter(Q(x=None) | Q(y=None)).count()
        self.unplaced_instruments = self.site.instruments.filter(longitude=None, retired_at=None).count()

    def levels(self) -> list[float]:
        """Of everything but water, which a faulty sensor can put anywhere."""
        levels = [level for stick in self.sticks for level in (stick.top, stick.base)]
        optional = [level for body in self.bodies for level in (body.top, body.base)]
        optional += [level for tip in self.tips for level in (tip.level, tip.foot)]
        return levels + [level for level in optional if level is not None]

    def water_levels(self) -> list[float]:
        return [tip.water.value for tip in self.tips if tip.water and tip.water.value is not None]

    def troubled(self) -> list[Tip]:
        """Worst first."""
        found = [tip for tip in self.tips if tip.state in ("red", "amber", "unknown")]
        return sorted(found, key=lambda tip: ORDER.index(tip.state))

    def ground_at(self, along: float) -> float | None:
        """Between holes, and beyond them that of the last."""
        if not self.sticks:
            return None
        alongs, tops = [each.place.along for each in self.sticks], [each.top for each in self.sticks]
        return float(np.interp(along, alongs, tops))

    def dug_to(self, place: Place) -> float | None:
        """The base level of the deepest excavation that a place is in."""
        openings = (body for body in self.bodies if body.structure.kind in OPENINGS)
        floors = (body.base for body in openings if shapely.contains_xy(body.shape, *place.point))
        return min((floor for floor in floors if floor is not None), default=None)

    def _within_reach(self, things: Any) -> dict[Any, Place]:
        placed = list(things.exclude(x=None).exclude(y=None))
        points = self.line.plane.from_grid([(each.x, each.y) for each in placed])
        near = np.flatnonzero(shapely.intersects_xy(self.line.corridor, *points.T))
        return {placed[at]: self.line.place(points[at]) for at in near}

    def _sticks(self) -> list[Stick]:
        places = self._within_reach(self.site.holes.all())
        holes: list[Hole] = []
        for hole in sorted(places, key=lambda each: (places[each].offset, each.pk)):
            if hole.ground_level is None:
                url = reverse("edit-hole", args=[self.site.slug, hole.pk])
                self._omit(hole.code, "has no ground level", url)
            else:
                holes.append(hole)
        if beyond := len(holes[MOST_HOLES:]):
            reason = f"beyond the {MOST_HOLES} nearest the line. Narrow the reach, or shorten the line"
            self._omit(text.counted(beyond, "hole"), reason, "")
            del holes[MOST_HOLES:]
        prefetch_related_objects(holes, "strata__unit", "spts", "water_strikes", "soundings")
        return sorted((self._stick(each, places[each]) for each in holes), key=lambda each: each.place.along)

    def _stick(self, hole: Hole, place: Place) -> Stick:
        depths = [hole.depth or 0, *(each.base for each in hole.strata.all())]
        depths += [each.depth for each in hole.spts.all()] + [each.depth for each in hole.water_strikes.all()]
        depths += [depth for each in hole.soundings.all() for depth in each.depth[-1:]]
        top = self.lengths.level(hole.ground_level or 0)
        return Stick(hole, place, top, top - max(depths), layers_of(hole.strata.all(), top))

    def _bodies(self) -> list[Body]:
        bodies = []
        for structure in self.site.structures.order_by("pk"):
            shape = self.line.plane.shape(structure.geometry)
            if not self.line.corridor.intersects(shape):
                continue
            crossed, beside = [], []
            for part in shapely.get_parts(shape):
                if self.line.corridor.intersects(part):
                    # Where the line crosses an anchor its level is not known, and a bar would read as a pile.
                    spans = [] if structure.kind == StructureKind.ANCHOR else self.line.crossings(part)
                    crossed += spans
                    beside += [] if spans else self.line.shadows(part)
            given = {"top": structure.top_level, "base": structure.base_level}
            top, base = (None if level is None else self.lengths.level(level) for level in given.values())
            if not (crossed or beside):
                continue
            bodies.append(Body(structure, shape, merged(crossed), merged(beside), top, base))
            lacking = " or ".join(name for name, level in given.items() if level is None)
            if lacking and structure.kind not in ON_THE_SURFACE:
                url = reverse("edit-structure", args=[self.site.slug, structure.pk])
                self._omit(structure.name, f"has no {lacking} level, so its depth is not drawn", url)
        return sorted(bodies, key=lambda body: -body.shape.area)

    def _tips(self) -> list[Tip]:
        places = self._within_reach(self.site.instruments.order_by("pk"))
        tips = tips_of(self.site, places, self.now)
        self.retired = len(places) - len(tips)
        for tip in tips:
            if tip.level is None:
                url = reverse("edit-instrument", args=[self.site.slug, tip.instrument.code])
                is_live = tip.instrument.is_analysis
                reason = (
                    "is a live analysis, with no level"
                    if is_live
                    else f"has no {tip.instrument.level_of} level"
                )
                self._omit(tip.instrument.code, reason, url, tip.state)
        return tips

    def _omit(self, name: str, reason: str, url: str, state: str = "") -> None:
        self.omissions.append(Omission(name, reason, url, state))
