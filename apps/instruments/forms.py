from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.borings.models import Hole
from apps.core import text
from apps.core.forms import NumbersField, SuggestingInput, arrange, unit_input
from apps.core.units import conversion
from apps.instruments.kinds import ALL_KIND_CHOICES, KIND_CHOICES
from apps.instruments.models import Channel, Instrument
from apps.sites.models import Site, Structure
from apps.sites.positions import Surroundings, query_position


def channel_choices(site: Site, raw: bool = True) -> list[tuple[str, str]]:
    """(address, words) for the channels of instruments in service. Those seldom wanted come last."""
    channels = Channel.objects.of(site).filter(instrument__retired_at=None)
    ordered = sorted(
        channels if raw else channels.filter(is_raw=False),
        key=lambda c: (
            c.is_raw,
            c.family not in ("", "temperature"),
            c.instrument.is_analysis,
            text.natural_key(c.instrument.code),
        ),
    )
    return [(c.address, f"{c.title} ({c.shown_unit})" if c.unit else c.title) for c in ordered]


class ChannelField(forms.CharField):
    """A channel of the site, typed as its address with suggestions."""

    def __init__(self, site: Site, **kwargs: Any) -> None:
        super().__init__(widget=SuggestingInput([address for address, _ in channel_choices(site)]), **kwargs)
        self.site = site

    def clean(self, value: Any) -> Channel | None:
        address = super().clean(value)
        channel = Channel.objects.of(self.site).at(address) if address else None
        if address and channel is None:
            raise ValidationError(f"This site has no channel {address}. Choose one from the list.")
        return channel


class InstrumentForm(forms.Form):
    code = forms.CharField(max_length=40, help_text="As on the drawings, such as PZ1.")
    kind = forms.ChoiceField(choices=KIND_CHOICES)
    x = forms.FloatField(required=False)
    y = forms.FloatField(required=False)
    z = forms.FloatField(required=False, help_text="Of a piezometer's tip, or a pipe's or string's top.")
    depths = NumbersField(
        label="Sensor depths (m)", required=False, help_text="Below the top, such as 2, 4, 6."
    )
    lock_off = forms.FloatField(required=False)
    unit = forms.CharField(max_length=20, required=False, widget=unit_input())
    structure = forms.ModelChoiceField(Structure.objects.none(), required=False, empty_label="None")
    hole = forms.ModelChoiceField(
        Hole.objects.none(), label="Installed in", required=False, empty_label="No hole"
    )
    interval_hours = forms.FloatField(
        label="Expected interval (hours)",
        initial=24,
        help_text="Nothing received for this long raises an alert.",
    )
    serial = forms.CharField(label="Serial number", max_length=60, required=False)
    description = forms.CharField(max_length=200, required=False)

    def __init__(self, site: Site, instrument: Instrument | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.site = site
        if instrument and instrument.is_analysis:
            self.fields["kind"].choices = ALL_KIND_CHOICES  # type: ignore[attr-defined]
        self.position_before: Any = (instrument.x, instrument.y) if instrument else None
        fields, unit = self.fields, site.grid.unit
        fields["x"].label, fields["y"].label = (
            ("Longitude (°)", "Latitude (°)") if unit == "°" else (f"Easting ({unit})", f"Northing ({unit})")
        )
        fields["z"].label = f"Level ({f'{site.level_unit} {site.datum}'.strip()})"
        fields["structure"].queryset = site.structures.order_by("name")  # type: ignore[attr-defined]
        fields["hole"].queryset = site.holes.order_by("key")  # type: ignore[attr-defined]
        force = "kip" if site.units == "us" else "kN"
        self.to_kn = conversion(force, "kN")
        fields["lock_off"].label = f"Lock-off load ({force})"
        if instrument:
            self.initial = {name: getattr(instrument, name, None) for name in fields}
            self.initial["lock_off"] = instrument.lock_off and float(
                f"{self.to_kn.inverse()(instrument.lock_off):.12g}"
            )
            fields["kind"].disabled = True
            del fields["depths"], fields["unit"]
        arrange(
            self,
            halves="code kind structure hole interval_hours serial",
            thirds="x y z",
            depths="kind=thermistor_string",
            lock_off="kind=anchor_load_cell",
            unit="kind=generic",
        )

    def clean(self) -> dict[str, Any]:
        x, y, before = self.cleaned_data.get("x"), self.cleaned_data.get("y"), self.position_before
        if x is not None and y is not None and (x, y) != before:
            query_position(self, Surroundings(self.site, without=before).doubt(x, y))
        return self.cleaned_data

    def clean_lock_off(self) -> float | None:
        load = self.cleaned_data["lock_off"]
        return None if load is None else float(self.to_kn(load))


class ChannelForm(forms.Form):
    name = forms.CharField(max_length=60, help_text="Its address is the instrument's code, a dot and this.")
    unit = forms.CharField(max_length=20, required=False, widget=unit_input())
    label = forms.CharField(max_length=100, required=False)
    convention = forms.CharField(
        label="Sign convention", max_length=100, required=False, help_text="Such as “Downwards is positive”."
    )
    plausible_min = forms.FloatField(label="Lowest possible value", required=False)
    plausible_max = forms.FloatField(
        label="Highest possible value",
        required=False,
        help_text="A value outside these is a sensor fault. It raises its own alert and trips no limit, so keep them wide.",
    )
    missing_codes = NumbersField(
        label="Missing-value codes",
        required=False,
        help_text="What the logger writes for no reading, such as -6999.",
    )
    depth = forms.FloatField(label="Depth (m)", required=False, help_text="For a sensor on a string.")
    low_battery = forms.FloatField(
        label="Battery is low below", required=False, help_text="For a battery's channel."
    )
    watch_silence = forms.BooleanField(label="Alert when it falls silent", required=False, initial=True)
    is_raw = forms.BooleanField(label="Raw or housekeeping: keep it out of the way", required=False)

    def __init__(self, channel: Channel | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if channel:
            self.initial = {name: getattr(channel, name) for name in self.fields}
            self.fields["name"].disabled = self.fields["unit"].disabled = self.fields["label"].required = True
            for name in ("plausible_min", "plausible_max", "low_battery") if channel.unit else ():
                self.fields[name].label = f"{self.fields[name].label} ({channel.unit})"
        if channel and channel.follows_id:
            self.fields = {name: self.fields[name] for name in ("name", "unit", "label", "convention")}
        arrange(self, halves="name unit label convention plausible_min plausible_max depth low_battery")


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=200)
