from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Avg, Count
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.accounts.users import signed_in
from apps.core import text
from apps.core.forms import MomentInput, arrange, errors_into
from apps.core.pages import form_page, outcome, posted, whole_number
from apps.core.spreadsheets import csv_download
from apps.core.times import EARLIEST, LATEST, from_ms, to_ms
from apps.instruments import calibrations
from apps.instruments.kinds import ANALYSIS
from apps.instruments.models import Channel
from apps.readings import exclusions, exports, series, table
from apps.readings.models import Change, Exclusion
from apps.readings.selection import Selection, query_of, selection_of
from apps.readings.series import Graded
from apps.sites.access import site_page
from apps.sites.locking import locked
from apps.sites.models import Role, Site

ROWS = 100


def _some_channels(request: HttpRequest, site: Site) -> Selection:
    selection = selection_of(request, site)
    if not selection.channels:
        raise Http404("Choose a channel.")
    return selection


class DayForm(forms.Form):
    date = forms.DateField(
        validators=[MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2200, 1, 1))]
    )


@site_page()
def readings_table(request: HttpRequest, site: Site) -> HttpResponse:
    """Newest first. `at` picks a reading out, and shows a few after it."""
    selection, at = _some_channels(request, site), whole_number(request, "at")
    channels, end = selection.channels, whole_number(request, "until") or selection.end
    if (day := DayForm(request.GET)).is_valid():
        end = min(end, to_ms(datetime.combine(day.cleaned_data["date"], datetime.max.time(), site.zone)))
    if at is not None and "until" not in request.GET:
        end = int(table.read(channels[0].stored_id, at, most=6)["time"].max(initial=at))
    columns: list[Iterable[Graded]] = [
        series.page(c, selection.start, end, ROWS + 1, back=True) for c in channels
    ]
    merged = list(exports.side_by_side(columns))[::-1]
    rows: list[dict[str, Any]] = [
        {"time": time, "cells": [_cell(*pair) for pair in zip(channels, cells, strict=True)]}
        for time, cells in merged[:ROWS]
    ]
    for column in zip(*(row["cells"] for row in rows), strict=True):
        _line_up([cell for cell in column if cell])
    if len(channels) == 1 and rows:
        _add_origins(channels[0], rows)
    ids = {cell["upload"] for row in rows if row["time"] == at for cell in row["cells"] if cell}
    older = merged[ROWS][0] if len(merged) > ROWS else None
    context = {
        "site": site,
        "selection": selection,
        "channels": channels,
        "rows": rows,
        "at": at,
        "older": older,
        "files": site.uploads.filter(pk__in=ids - {None}) if len(channels) > 1 else [],
    }
    return render(request, "readings/table.html", context)


def _cell(channel: Channel, reading: Graded | None) -> dict[str, Any] | None:
    return reading and reading._asdict() | {"value": channel.to_shown(reading.value), "channel": channel}


def _line_up(cells: list[dict[str, Any]]) -> None:
    """Gives each what it lacks of the longest one's decimals, to be left blank."""
    tails = ["".join(text.number(cell["value"], 7).partition(".")[1:]) for cell in cells]
    longest = max(tails, key=len, default="")
    for cell, tail in zip(cells, tails, strict=True):
        cell["pad"] = longest[len(tail) :]


def _add_origins(channel: Channel, rows: list[dict[str, Any]]) -> None:
    stored, by_time = channel.stored, {row["time"]: row for row in rows}
    ids = {row["cells"][0]["upload"] for row in rows} - {None}
    names = dict(channel.instrument.site.uploads.filter(pk__in=ids).values_list("pk", "name"))
    dated = [
        (c.valid_from, query_of([use.channel for use in c.inputs.all()]))
        for c in calibrations.in_force(stored)
    ]
    for time, row in by_time.items():
        row["file"] = names.get(row["cells"][0]["upload"])
        row["inputs"] = next((query for start, query in reversed(dated) if start <= time), "")
    for revision in stored.revisions.filter(time__in=by_time).order_by("-pk"):
        earlier = by_time[revision.time].setdefault("earlier", [])
        earlier.append((channel.to_shown(channel.from_stored(revision.value)), revision.upload_id))


@site_page()
def export(request: HttpRequest, site: Site, form: str) -> HttpResponseBase:
    selection = _some_channels(request, site)
    what = selection.channels[0].address if len(selection.channels) == 1 else "readings"
    name = f"{site.slug} {what}{' (simulated)' if site.simulated else ''}.{form}"
    if form == "csv":
        return csv_download(name, exports.csv_rows(site, selection))
    with outcome(request):
        return FileResponse(exports.workbook(site, selection), as_attachment=True, filename=name)
    return redirect(selection.channels[0])


class ExclusionForm(forms.Form):
    start = forms.DateTimeField(label="From", widget=MomentInput())
    end = forms.DateTimeField(
        label="To", widget=MomentInput(), help_text="The whole of this minute is included."
    )
    reason = forms.CharField(max_length=300, help_text="Such as “Cable cut during piling”.")


@site_page(Role.ENGINEER)
def exclude(request: HttpRequest, site: Site) -> HttpResponse:
    selection = _some_channels(request, site)
    ends = {"start": selection.start, "end": selection.end}
    form = ExclusionForm(
        posted(request), initial={k: from_ms(v) for k, v in ends.items() if EARLIEST < v < LATEST}
    )
    arrange(form, halves="start end")
    if form.is_valid():
        start, end = (
            to_ms(form.cleaned_data["start"]),
            to_ms(form.cleaned_data["end"].replace(second=0)) + 59_999,
        )
        with errors_into(form):
            with locked(site.pk):
                for channel in {each.stored_id: each for each in selection.channels}.values():
                    exclusions.exclude(channel, start, end, form.cleaned_data["reason"], signed_in(request))
            messages.success(request, "Excluded. Alerts from that time are being judged again.")
            return redirect(selection.channels[0])
    intro = (
        f"Readings of {text.listed([c.title for c in selection.channels])} in this period will be kept, but not "
        f"charted, computed from or judged. You can restore them. Times are in {site.timezone}."
    )
    return form_page(
        request,
        form,
        "Exclude readings",
        "Exclude",
        intro=intro,
        back=selection.channels[0].get_absolute_url(),
    )


@require_POST
@site_page(Role.ENGINEER)
def restore(request: HttpRequest, site: Site, pk: int) -> HttpResponse:
    exclusion = get_object_or_404(Exclusion, pk=pk, channel__instrument__site=site)
    with outcome(request, "Restored. Alerts from that time are being judged again."):
        exclusions.restore(exclusion, signed_in(request))
    return redirect(exclusion.channel)


def recomputing_of(site: Site) -> dict[str, Any] | None:
    waiting = Change.objects.filter(channel__instrument__site=site, upload_id=None)
    waiting = waiting.exclude(channel__instrument__kind=ANALYSIS)  # those are always being worked out
    found = waiting.aggregate(channels=Count("channel", distinct=True), progress=Avg("progress"))
    return found if found["channels"] else None


@site_page()
def recomputing(request: HttpRequest, site: Site) -> HttpResponse:
    return render(request, "parts/recomputing.html", {"site": site, "recomputing": recomputing_of(site)})
