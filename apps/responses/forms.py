from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from apps.accounts.models import User
from apps.alerts.limit_views import limits_of
from apps.alerts.models import Level, Limit
from apps.alerts.wording import limit_summary
from apps.core.forms import Checklist
from apps.core.text import natural_key
from apps.programme.tasks import possible_owners
from apps.responses import plans, wording
from apps.responses.plans import HOURS, MOST_ACTIONS, Agreed, Terms
from apps.sites.models import Site

_PARTS = ("text", "owner", "hours")
_HINTS = {"amber": "Such as: inspect the wall", "red": "Such as: stop digging"}
MOST_TO_COPY = 60


def planned(site: Site) -> QuerySet[Limit]:
    return limits_of(site).filter(plans__isnull=False).distinct().prefetch_related(plans.WITH_OWNERS)


def _hours_field(label: str) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, min_value=HOURS[0], max_value=HOURS[1])


def _values(levels: Mapping[str, Terms]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for level, terms in levels.items():
        values[f"{level}-interval"] = terms.interval_hours and f"{terms.interval_hours:.15g}"
        for row, each in enumerate(terms.actions):
            cells = (each.text, each.owner, f"{each.hours:.15g}")
            values |= {f"{level}-{row}-{part}": cell for part, cell in zip(_PARTS, cells, strict=True)}
    return values


class PlanForm(forms.Form):
    """Both levels' actions, as rows. A request that has none of its fields leaves the plan alone."""

    template_name = "responses/plan_fields.html"

    def __init__(
        self, site: Site, limit: Limit | None, data: QueryDict | None, typed: Mapping[str, Any] | None = None
    ) -> None:
        values = dict(typed) if typed is not None else _values(plans.terms_of(limit)) if limit else {}
        is_sent = data is not None and "amber-interval" in data
        super().__init__(data if is_sent else None, initial=values)
        self.site, self.owners = site, possible_owners(site).filter(is_active=True)
        self.levels = [self._add_level(level, data if data and is_sent else values) for level in Level.values]

    def _add_level(self, level: str, values: Mapping[str, Any]) -> dict[str, Any]:
        count = max((row + 1 for row in range(MOST_ACTIONS) if f"{level}-{row}-text" in values), default=1)
        for row in range(count):
            name = f"{level}-{row}"
            self.fields[f"{name}-text"] = forms.CharField(label="Action", max_length=300, required=False)
            self.fields[f"{name}-text"].widget.attrs["placeholder"] = "" if row else _HINTS[level]
            self.fields[f"{name}-owner"] = forms.ModelChoiceField(
                self.owners, label="Owner", required=False, empty_label=wording.MANAGER.capitalize()
            )
            self.fields[f"{name}-hours"] = _hours_field("Within (h)")
            for part in _PARTS:
                field = self.fields[f"{name}-{part}"]
                field.widget.attrs["aria-label"] = f"{level.title()} {row + 1}: {field.label}"
        self.fields[f"{level}-interval"] = _hours_field(f"While {level}, read every (h)")
        return {
            "name": level,
            "rows": [[self[f"{level}-{row}-{part}"] for part in _PARTS] for row in range(count)],
            "interval": self[f"{level}-interval"],
            "next_row": f"{level}-{count}-text" if count < MOST_ACTIONS else "",
        }

    def sources(self) -> list[Limit]:
        """One limit for each different plan."""
        found: dict[object, Limit] = {}
        for limit in planned(self.site).order_by("-pk")[:500]:
            found.setdefault(tuple(plans.terms_of(limit).values()), limit)
        return list(found.values())[:MOST_TO_COPY]

    def is_valid(self) -> bool:
        return not self.is_bound or super().is_valid()

    def clean(self) -> dict[str, Any]:
        for level in self.levels:
            for text, _, hours in level["rows"]:
                is_missing = self.cleaned_data.get(hours.name, 0) is None
                if self.cleaned_data.get(text.name) and is_missing:
                    self.add_error(hours.name, "Give the time allowed.")
        return self.cleaned_data

    def terms(self, level: Mapping[str, Any]) -> Terms:
        rows = [[self.cleaned_data[field.name] for field in row] for row in level["rows"]]
        return Terms(tuple(Agreed(*row) for row in rows if row[0]), self.cleaned_data[level["interval"].name])

    def save(self, limits: Sequence[Limit], by: User, reason: str) -> None:
        if self.is_bound:
            plans.set_plans(limits, {level["name"]: self.terms(level) for level in self.levels}, by, reason)


class ManyLimitsForm(forms.Form):
    limits = forms.MultipleChoiceField(
        widget=Checklist,
        error_messages={"required": "Tick at least one limit."},
        help_text="The plan below replaces the plan of each. An empty one removes it.",
    )
    reason = forms.CharField(label="Why it changes", max_length=300, required=False)

    def __init__(self, site: Site, *args: Any) -> None:
        super().__init__(*args)
        ordered = sorted(
            limits_of(site).order_by("channel", "pk"),
            key=lambda each: natural_key(each.channel.instrument.code),
        )
        self.among = {str(limit.pk): limit for limit in ordered}
        self.fields["limits"].choices = [(pk, _label(limit)) for pk, limit in self.among.items()]  # type: ignore[attr-defined]

    def clean_limits(self) -> list[Limit]:
        return [self.among[pk] for pk in self.cleaned_data["limits"]]


def _label(limit: Limit) -> str:
    stage = f", during {limit.current.stage}" if limit.current.stage else ""
    return f"{limit.channel.title}. {limit_summary(limit.current)}{stage}"
