"""What a view or a tile shows, whether that comes from an address, a form, the API or a dashboard."""

from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from django.core.exceptions import ValidationError
from django.db.models import Count, QuerySet
from django.urls import reverse

from apps.core import text
from apps.core.times import LATEST
from apps.core.units import convertible
from apps.dashboards.models import Axis, TileKind
from apps.instruments.models import Channel, Instrument
from apps.sites.models import Site, Structure

MOST_CHANNELS = 40
MOST_PROFILES = 24

PROFILES = (TileKind.TEMPERATURE_PROFILE, TileKind.INCLINOMETER)
OF_AN_INSTRUMENT = (*PROFILES, TileKind.HEAT_MAP, TileKind.SETTLEMENT)
VIEWS = (*OF_AN_INSTRUMENT, TileKind.ANCHORS, TileKind.SCATTER)

_STRING = "an instrument with temperatures at two or more depths"
NEEDS: dict[str, str] = {
    TileKind.TEMPERATURE_PROFILE: _STRING,
    TileKind.HEAT_MAP: _STRING,
    TileKind.INCLINOMETER: "an inclinometer with displacements at two or more depths",
    TileKind.SETTLEMENT: "an instrument with a settlement channel",
}
_CHANNEL_COUNTS: dict[str, tuple[int, int, str]] = {
    TileKind.TREND: (1, MOST_CHANNELS, f"Choose from 1 to {MOST_CHANNELS} channels."),
    TileKind.LATEST: (0, MOST_CHANNELS, f"Choose at most {MOST_CHANNELS} channels."),
    TileKind.SETTLEMENT: (0, 1, "Give at most one channel, the fill height."),
    TileKind.SCATTER: (2, 2, "Give two channels: the one across, then the one up."),
}


def family_of(kind: str, axis: str = Axis.A) -> str:
    if kind == TileKind.INCLINOMETER:
        return "displacement_b" if axis == Axis.B else "displacement"
    return "temperature"


def suited(site: Site, kind: str, axis: str = Axis.A) -> QuerySet[Instrument]:
    """The instruments that have what this view draws."""
    channels = Channel.objects.filter(instrument__site=site).order_by()
    if kind == TileKind.SETTLEMENT:
        return site.instruments.filter(pk__in=channels.filter(key="settlement").values("instrument"))
    sensors = channels.filter(family=family_of(kind, axis), depth__isnull=False).values("instrument")
    strings = sensors.annotate(depths=Count("depth", distinct=True)).filter(depths__gte=2)
    return site.instruments.filter(pk__in=strings.values("instrument"))


def views_of(site: Site) -> list[TileKind]:
    """Those that have something to draw, besides one channel against another."""
    found = [kind for kind in OF_AN_INSTRUMENT if suited(site, kind).exists()]
    if site.instruments.filter(kind="anchor_load_cell").exists():
        found.append(TileKind.ANCHORS)
    return found


@dataclass(frozen=True)
class Subject:
    """`channels` are a trend's or a list's own, a settlement's fill height, or a scatter's x and y."""

    kind: str
    instrument: Instrument | None = None
    channels: Sequence[Channel] = ()
    structure: Structure | None = None
    axis: str = Axis.A
    times: Sequence[int] = ()  # of profiles; LATEST stands for the latest

    @property
    def title(self) -> str:
        label = TileKind(self.kind).label
        if self.kind == TileKind.TREND:
            labels = {each.label for each in self.channels}
            codes = text.listed(list(dict.fromkeys(each.instrument.code for each in self.channels)), 3)
            return f"{codes} {text.in_sentence(labels.pop())}" if len(labels) == 1 else codes or label
        if self.kind == TileKind.SCATTER and len(self.channels) == 2:
            return f"{self.channels[1].title} against {self.channels[0].title}"
        if self.kind == TileKind.INCLINOMETER:
            return f"{self.instrument} profiles, {Axis(self.axis).label}"
        if self.instrument:
            return f"{self.instrument} {text.in_sentence(label)}"
        return f"{label}, {self.structure}" if self.structure else label

    @property
    def fields(self) -> dict[str, str | list[str]]:
        """As its form and its address spell it."""
        addresses = [each.address for each in self.channels]
        spelt: dict[str, str | list[str]] = {
            "instrument": self.instrument.code if self.instrument else "",
            "structure": str(self.structure.pk) if self.structure else "",
            "axis": self.axis if self.axis != Axis.A else "",
            "at": ["latest" if time == LATEST else str(time) for time in self.times],
        }
        if self.kind in (TileKind.SCATTER, TileKind.SETTLEMENT):
            spelt.update(
                zip(["x", "y"] if self.kind == TileKind.SCATTER else ["fill"], addresses, strict=False)
            )
        else:
            spelt["channel"] = addresses
        return {name: value for name, value in spelt.items() if value}

    @property
    def query(self) -> str:
        return urlencode(self.fields, doseq=True)

    def address(self, site: Site) -> str:
        """The page that shows it in full."""
        if self.kind in VIEWS:
            return f"{reverse('figure', args=[site.slug, self.kind])}?{self.query}"
        if self.channels:
            return f"{reverse('charts', args=[site.slug])}?{self.query}"
        return reverse("alerts" if self.kind == TileKind.ALERTS else "instruments", args=[site.slug])

    def own_channels(self, site: Site) -> QuerySet[Channel]:
        return Channel.objects.of(site).filter(instrument=self.instrument)

    def sensors(self, site: Site) -> list[Channel]:
        """Of a string or an inclinometer, from the top down."""
        found = self.own_channels(site).filter(family=family_of(self.kind, self.axis), depth__isnull=False)
        return list(found.order_by("depth", "pk"))

    def check(self, site: Site) -> None:
        if self.kind not in TileKind.values:
            raise ValidationError({"kind": f"Use one of {', '.join(TileKind.values)}."})
        owners = [self.instrument, self.structure, *(each.instrument for each in self.channels)]
        if any(each and each.site_id != site.pk for each in owners):
            raise ValidationError("Choose instruments, channels and structures of this site.")
        least, most, advice = _CHANNEL_COUNTS.get(self.kind, (0, 0, "This kind takes no channels."))
        if not least <= len(self.channels) <= most:
            raise ValidationError({"channels": advice})
        for name, is_given, is_taken in [
            ("instrument", self.instrument, self.kind in OF_AN_INSTRUMENT),
            ("structure", self.structure, self.kind == TileKind.ANCHORS),
            ("axis", self.axis != Axis.A, self.kind == TileKind.INCLINOMETER),
            ("times", self.times, self.kind in PROFILES),
        ]:
            if is_given and not is_taken:
                raise ValidationError({name: f"This kind takes no {name}."})
        if len(self.times) > MOST_PROFILES:
            raise ValidationError({"times": f"Choose at most {MOST_PROFILES} dates."})
        if self.kind in OF_AN_INSTRUMENT:
            self._check_instrument(site)

    def _check_instrument(self, site: Site) -> None:
        if not self.instrument or not suited(site, self.kind).filter(pk=self.instrument.pk).exists():
            raise ValidationError({"instrument": f"Choose {NEEDS[self.kind]}."})
        if (
            self.axis != Axis.A
            and not suited(site, self.kind, self.axis).filter(pk=self.instrument.pk).exists()
        ):
            raise ValidationError({"axis": f"{self.instrument} has no B axis."})
        for fill in self.channels:
            if not convertible(fill.unit, "m"):
                raise ValidationError(
                    f"A fill height is a length, and {fill} is in {fill.unit or 'no unit'}."
                )
