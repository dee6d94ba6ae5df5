"""Each engineering view as a page, as data for its chart and as a file; and those that suit an instrument."""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from apps.core import text
from apps.core.spreadsheets import csv_download
from apps.dashboards.figures import anchors, heat_map, pairs, profiles, settlement
from apps.dashboards.figures.drawing import Drawing, Period
from apps.dashboards.figures.forms import PERIODS, ViewForm
from apps.dashboards.figures.subjects import NEEDS, OF_AN_INSTRUMENT, PROFILES, VIEWS, Subject, suited
from apps.dashboards.models import Axis, TileKind
from apps.instruments.models import Channel, Instrument
from apps.instruments.views import instrument_of
from apps.sites.access import site_page
from apps.sites.models import Site

DRAW: dict[str, Callable[[Site, Subject, Period], Drawing]] = {
    TileKind.TEMPERATURE_PROFILE: profiles.draw,
    TileKind.HEAT_MAP: heat_map.draw,
    TileKind.INCLINOMETER: profiles.draw,
    TileKind.SETTLEMENT: settlement.draw,
    TileKind.ANCHORS: anchors.draw,
    TileKind.SCATTER: pairs.draw,
}


def _view(kind: str) -> TileKind:
    if kind not in VIEWS:
        raise Http404("There is no such view.")
    return TileKind(kind)


@require_safe
@site_page()
def figure_page(request: HttpRequest, site: Site, kind: str) -> HttpResponse:
    context: dict[str, Any] = {
        "site": site,
        "kind": _view(kind),
        "title": _view(kind).label,
        "periods": PERIODS,
    }
    asked = request.GET.copy()
    if kind in OF_AN_INSTRUMENT and not asked.get("instrument"):
        candidates = suited(site, kind)
        if not candidates:
            return render(request, "figures/view.html", context | {"needs": NEEDS[kind]})
        asked["instrument"] = min(
            candidates, key=lambda i: (bool(i.retired_at), text.natural_key(i.code))
        ).code
    is_unfinished = kind == TileKind.SCATTER and not (asked.get("x") and asked.get("y"))
    form = context["form"] = ViewForm(site, kind, None if is_unfinished else asked, initial=asked.dict())
    if form.is_valid():
        subject = context["subject"] = form.subject
        period = {name: form.cleaned_data.get(name) for name in ("start", "end", "days")}
        context |= period
        if form.cleaned_data.get("also") is not None:  # so that it joins the list, and another can be added
            kept = urlencode({name: value for name, value in period.items() if value is not None})
            return redirect(f"{subject.address(site)}&{kept}".rstrip("&"))
        if kind in PROFILES:
            form.offer(profiles.surveys(site, subject))
    return render(request, "figures/view.html", context, status=400 if form.errors else 200)


@gzip_page
@require_safe
@site_page()
def figure_data(request: HttpRequest, site: Site, kind: str) -> HttpResponse:
    form = ViewForm(site, _view(kind), request.GET)
    if not form.is_valid():
        return JsonResponse({"detail": form.refusal}, status=400)
    drawing = DRAW[kind](site, form.subject, form.period)
    return JsonResponse(
        drawing.data | {"zone": site.timezone, "notes": drawing.notes, "empty": drawing.empty}
    )


@require_safe
@site_page()
def figure_file(request: HttpRequest, site: Site, kind: str) -> HttpResponseBase:
    form = ViewForm(site, _view(kind), request.GET)
    if not form.is_valid():
        return HttpResponse(form.refusal, "text/plain; charset=utf-8", 400)
    what = re.sub(r"[^\w.\-]+", " ", form.subject.title)[:120]
    name = f"{site.slug} {what}{' (simulated)' if site.simulated else ''}.csv"
    return csv_download(name, DRAW[kind](site, form.subject, form.period).rows)


def _suiting(site: Site, instrument: Instrument) -> list[Subject]:
    def suits(kind: str, axis: str = Axis.A) -> bool:
        return suited(site, kind, axis).filter(pk=instrument.pk).exists()

    channels = Channel.objects.of(site).filter(instrument=instrument)
    read = {each.key: each for each in channels.filter(tally__last_time__isnull=False)}
    main = next((each for each in read.values() if each.is_main), None)
    found = [
        Subject(TileKind.INCLINOMETER, instrument, axis=axis)
        for axis in Axis
        if suits(TileKind.INCLINOMETER, axis)
    ]
    if suits(TileKind.HEAT_MAP):
        found += [Subject(kind, instrument) for kind in (TileKind.HEAT_MAP, TileKind.TEMPERATURE_PROFILE)]
    if "fill_height" in read and suits(TileKind.SETTLEMENT):
        found.append(Subject(TileKind.SETTLEMENT, instrument))
    if instrument.kind == anchors.KIND and instrument.lock_off and not instrument.retired_at:
        found.append(Subject(TileKind.ANCHORS, structure=instrument.structure))
    # Temperature is the usual suspect when a load or a strain wanders.
    if main and "temperature" in read and instrument.kind in (anchors.KIND, "strain_gauge", "extensometer"):
        found.append(Subject(TileKind.SCATTER, channels=[read["temperature"], main]))
    return found if read else []


@require_safe
@site_page()
def instrument_figures(request: HttpRequest, site: Site, code: str) -> HttpResponse:
    instrument = instrument_of(site, code)
    subjects = _suiting(site, instrument)
    settles = suited(site, TileKind.SETTLEMENT).filter(pk=instrument.pk).exists()
    context = {
        "site": site,
        "instrument": instrument,
        "views": [(each, each.address(site)) for each in subjects],
        "periods": PERIODS,
        "lacks_fill": settles and all(each.kind != TileKind.SETTLEMENT for each in subjects),
        "charted": request.GET.getlist("channel"),
    }
    return render(request, "figures/of_instrument.html", context)
