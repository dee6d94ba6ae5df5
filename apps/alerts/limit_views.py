from collections.abc import Callable, Sequence
from typing import Any, Protocol

from django.contrib import messages
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from apps.accounts.models import User
from apps.accounts.users import signed_in
from apps.alerts import backtest, limits, staging
from apps.alerts.forms import EditLimitForm, NewLimitForm
from apps.alerts.margins import margins
from apps.alerts.models import Alert, AlertKind, Limit, LimitKind, LimitVersion
from apps.core import text
from apps.core.forms import errors_into
from apps.core.lists import Choice, ListPage, Natural, list_page
from apps.core.pages import form_page, posted, whole_number
from apps.readings.selection import selection_of
from apps.sites.access import site_page
from apps.sites.locking import locked
from apps.sites.models import Role, Site


class Part(Protocol):
    """A form of an app above, shown and saved with the limit's own."""

    def is_valid(self) -> bool: ...

    def save(self, limits: Sequence[Limit], by: User, reason: str) -> None: ...


PARTS: list[Callable[[Site, Limit | None, QueryDict | None], Part]] = []


def limits_of(site: Site) -> QuerySet[Limit]:
    found = Limit.objects.filter(channel__instrument__site=site, removed_at=None)
    related = found.select_related("channel__instrument__site", "channel__follows")
    return related.prefetch_related("versions__stage")


def limit_page(request: HttpRequest, site: Site, found: QuerySet[Limit]) -> ListPage:
    """For the lists of limits and of their plans."""
    if run := whole_number(request, "run"):
        found = found.filter(versions__in=staging.current_versions(site).filter(run=run))
    newest = LimitVersion.objects.filter(limit=OuterRef("pk")).order_by("-pk")
    worst = Alert.objects.open().filter(limit=OuterRef("pk"), kind=AlertKind.LIMIT).order_by("-current_level")
    found = found.annotate(
        during=Subquery(newest.values("stage")[:1]), level=Subquery(worst.values("current_level")[:1])
    )
    return list_page(
        request,
        found.order_by("channel__instrument__key", "channel", "pk"),
        search=["channel__instrument__code", "channel__label", "channel__instrument__structure__name"],
        choices=[
            Choice("kind", "Kind", "All kinds", LimitKind.choices),
            Choice("level", "State", "Any state", [("red", "At red"), ("amber", "At amber")]),
            Choice("stage", "Stage", "All stages", site.stages.values_list("pk", "name"), "during"),
        ],
        sorts={"channel": Natural("channel__instrument__code"), "kind": "kind", "level": "level"},
        usual_sort="channel",
    )


@site_page()
def limit_list(request: HttpRequest, site: Site) -> HttpResponse:
    page = limit_page(request, site, limits_of(site))
    stage = site.stages.filter(pk=whole_number(request, "stage") or 0).first()
    context = {
        "site": site,
        "page": page,
        "margins": margins(list(page)),
        "stage": stage,
        "run": whole_number(request, "run"),
    }
    return render(request, "alerts/limits.html", context)


@site_page(Role.ENGINEER)
def new_limit(request: HttpRequest, site: Site) -> HttpResponse:
    chosen, user = selection_of(request, site).channels, signed_in(request)
    back = chosen[0].get_absolute_url() if chosen else reverse("limits", args=[site.slug])
    form = NewLimitForm(site, chosen, posted(request), stage=whole_number(request, "stage"))
    if "backtest" in request.POST:
        return _backtest(request, site, form, None)
    parts = [part(site, None, posted(request)) for part in PARTS]
    if form.is_valid() and all(part.is_valid() for part in parts):
        channels, kind = form.cleaned_data["channels"], form.cleaned_data["kind"]
        with errors_into(form):
            with locked(site.pk):
                made = [limits.add_limit(channel, user, kind, **form.terms(channel)) for channel in channels]
                for part in parts:
                    part.save(made, user, "")
            messages.success(
                request, f"{text.counted(len(channels), 'limit')} set, and the latest readings judged."
            )
            return redirect(channels[0] if len(channels) == 1 else back)
    intro = "The latest reading is judged at once, and from then on every reading at its own time."
    context = {"intro": intro, "back": back, "parts": parts, "template": "alerts/limit_form.html"}
    return form_page(request, form, "New limit", "Set limit", **context)


@site_page(Role.ENGINEER)
def edit_limit(request: HttpRequest, site: Site, pk: int) -> HttpResponse:
    limit = get_object_or_404(limits_of(site), pk=pk)
    form, user = EditLimitForm(limit, posted(request)), signed_in(request)
    if "backtest" in request.POST:
        return _backtest(request, site, form, limit)
    if "remove" in request.POST:
        limits.remove_limit(limit, user, request.POST.get("reason", "").replace("\0", ""))
        messages.success(request, "The limit is removed. Its alerts stay.")
        return redirect(limit.channel)
    parts = [part(site, limit, posted(request)) for part in PARTS]
    if form.is_valid() and all(part.is_valid() for part in parts):
        reason = form.cleaned_data["reason"]
        with errors_into(form):
            with locked(site.pk):
                edited = limits.edit_limit(limit, user, reason, **form.terms(limit.channel))
                for part in parts:
                    part.save([edited], user, reason)
            return redirect(limit.channel)
    return form_page(
        request,
        form,
        f"Limit on {limit.channel.title}",
        "Save",
        intro="A change holds from the latest reading on. If it closes an alert, those who get alerts are told.",
        back=limit.channel.get_absolute_url(),
        template="alerts/edit_limit.html",
        site=site,
        parts=parts,
        versions=reversed(limit.versions.all()),
    )


def _backtest(
    request: HttpRequest, site: Site, form: NewLimitForm | EditLimitForm, limit: Limit | None
) -> HttpResponse:
    context: dict[str, Any] = {"site": site, "form": form}
    if form.is_valid():
        if limit:
            terms = [(limit.channel, limits.terms_after(limit, form.terms(limit.channel)))]
        else:
            terms = [(channel, form.terms(channel)) for channel in form.cleaned_data["channels"]]
        with errors_into(form):
            tests = backtest.try_terms(form.cleaned_data["kind"], terms)
            context |= {"tests": tests, "untried": len(terms) - len(tests)}
    return render(request, "alerts/backtest.html", context)
