from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.gzip import gzip_page

from apps.alerts import trends
from apps.alerts.models import Limit, LimitKind
from apps.core.forms import Checklist
from apps.core.pages import whole_number
from apps.dashboards.figures.subjects import views_of
from apps.instruments.forms import channel_choices
from apps.readings.selection import selection_of
from apps.sites.access import site_page
from apps.sites.models import Site


@site_page()
def charts(request: HttpRequest, site: Site) -> HttpResponse:
    selection = selection_of(request, site)
    field = forms.MultipleChoiceField(choices=channel_choices(site), widget=Checklist)
    picker = field.widget.render(
        "channel", [c.address for c in selection.channels], renderer=forms.Form().renderer
    )
    views = [] if selection.channels else views_of(site)  # only the empty page offers them
    context = {"site": site, "selection": selection, "picker": picker, "views": views}
    return render(request, "dashboards/charts.html", context)


@gzip_page
@site_page()
def trend(request: HttpRequest, site: Site) -> HttpResponse:
    rates = Limit.objects.filter(channel__instrument__site=site, kind=LimitKind.RATE)
    rate = get_object_or_404(rates, pk=pk) if (pk := whole_number(request, "rate")) else None
    days = whole_number(request, "days")
    return JsonResponse(trends.trend(site, selection_of(request, site), days and abs(days), rate))
