"""What each live analysis has still to work out."""

from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.dispatch import receiver
from django.utils import timezone

from apps.analyses.models import Backlog, Binding, Live, LiveVersion
from apps.core import jobs
from apps.core.precompiled import precompiled
from apps.core.times import LATEST
from apps.instruments import signals
from apps.instruments.models import Channel, Instrument
from apps.readings.models import Tally

FOLLOW = "follow"
# It waits for the rest of its upload to be judged, and starts after this long even if that work is stuck.
LONGEST_WAIT = timedelta(seconds=30)
LONGEST_LAG = timedelta(minutes=10)  # past this, its outputs are out of date


def bindings_of(stored: Channel) -> QuerySet[Binding]:
    bindings = Binding.objects.filter(channel__in=Channel.objects.with_views_of(stored.pk))
    return bindings.select_related("version__run")


@precompiled
def _active_bindings(stored_id: int) -> QuerySet[Binding]:
    active = bindings_of(Channel(pk=stored_id)).filter(version__live__instrument__retired_at=None)
    return active.defer("version__run__sheet", "version__run__inputs", "version__run__summary")


@precompiled
def _behind(site_id: int) -> QuerySet[Backlog, int]:
    return Backlog.objects.filter(live__instrument__site=site_id).values_list("live", flat=True)


def note(stored: Channel, start: int, end: int) -> None:
    """Call under the site's lock, with a range of readings that has changed."""
    for binding in _active_bindings(stored.pk):
        spec = binding.version.run.engine.inputs.specs()[binding.path.partition(".")[0]]
        held = round(stored.instrument.interval.total_seconds() * 1000)  # a reading stands for this long
        add(binding.version.live_id, start, LATEST if spec.history else min(end + held, LATEST), LONGEST_WAIT)


def add(live_id: int, start: int, end: int, wait: timedelta = timedelta(), is_history: bool = False) -> None:
    Backlog.objects.create(live_id=live_id, start=start, end=end, is_history=is_history)
    if not is_history:
        late = timezone.now() + LONGEST_LAG
        Tally.objects.filter(channel__instrument__live=live_id, due_at__gt=late).update(due_at=late)
    jobs.enqueue(FOLLOW, live_id, delay=wait)


def release(site_id: int) -> None:
    """The site's changed readings have all been judged."""
    for pk in set(_behind(site_id)):
        jobs.enqueue(FOLLOW, pk)


def merged(live: Live) -> list[Backlog]:
    """Call under the site's lock. Joins the ranges that overlap and are not yet begun, and gives all, latest first."""
    joined: list[Backlog] = []
    for row in live.backlog.filter(step=None, is_history=False).order_by("start"):
        if joined and row.start <= joined[-1].end:
            joined[-1].end = max(joined[-1].end, row.end)
            joined[-1].save(update_fields=["end"])
            row.delete()
        else:
            joined.append(row)
    return list(live.backlog.order_by("-end", "-pk"))


def keep_pace(version: LiveVersion) -> None:
    """A result stands no longer than any of its inputs. Reports and the map's replay go by this."""
    instrument = version.live.instrument
    instrument.interval_hours = min(
        version.bindings.values_list("channel__instrument__interval_hours", flat=True)
    )
    instrument.save(update_fields=["interval_hours"])


@receiver(signals.expectation_changed)
def _look_again(instrument: Instrument, **_: Any) -> None:
    """An input was retired or given another interval, or the analysis itself was stopped or started."""
    own = Live.objects.filter(instrument=instrument).first()
    if own and not instrument.retired_at:
        worked = Tally.objects.filter(channel__instrument=instrument, channel__is_main=True).first()
        add(own.pk, worked.newest if worked and worked.newest else own.since, LATEST)
    fed = Live.objects.filter(
        Q(versions__bindings__channel__instrument=instrument) | Q(instrument=instrument)
    )
    for live in Live.objects.filter(pk__in=fed).defer("inputs", "summary", "sheet"):
        if live != own:
            keep_pace(live.current)
        jobs.enqueue(FOLLOW, live.pk)
