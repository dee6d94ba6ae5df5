"""Makes the demo, or brings it up to the present. Each step can be killed and run again."""

import logging
import time

from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.alerts import conditions, deliveries
from apps.analyses.engines import Refused
from apps.core import jobs
from apps.demo import account, feeding
from apps.demo.building import Builder, Story
from apps.demo.stories import STORIES, free_slug, site_of
from apps.ingest.models import Status, Upload, Via
from apps.readings.models import Change
from apps.reports.issuing import request_report
from apps.reports.models import ReportKind, Schedule
from apps.reports.schedules import save_schedule
from apps.sites.locking import locked
from apps.sites.models import Site
from apps.sites.sites import create_site

# Longer than the lease of a job that a killed start left behind.
LONGEST_WAIT_SECONDS = 120

log = logging.getLogger(__name__)


def prepare() -> tuple[User, str]:
    """Returns the demo's user and password once every reading is stored and judged."""
    user, password = account.demo_user()
    account.keep_mail_local(user)
    builders = [Builder(story, site_of(story) or _create(story, user), user) for story in STORIES]
    sites = [builder.site for builder in builders]
    for builder in builders:
        feeding.top_up(builder.story, builder.site)
    if _finish_work(sites):
        for builder in builders:
            _analyse(builder)
            _plan(builder)
            if builder.story.follow_up:
                with locked(builder.site.pk):
                    builder.story.follow_up(builder)
        _finish_work(sites)
        _notice_silence(sites)
        _report(sites[0], user)
    return user, password


def _analyse(builder: Builder) -> None:
    if builder.story.analyse and not builder.site.runs.exists():
        try:
            with transaction.atomic():
                builder.story.analyse(builder)
        except (ObjectDoesNotExist, Refused, ValidationError, KeyError) as error:
            log.warning("%s has been changed, so it gets no calculations: %s", builder.site, error)


def _plan(builder: Builder) -> None:
    if builder.story.plan and not builder.site.record.filter(topic="stage").exists():
        try:
            with transaction.atomic():
                builder.story.plan(builder)
        except ValidationError as error:
            log.warning("%s has been changed, so it gets no programme: %s", builder.site, error)


def _report(site: Site, user: User) -> None:
    """Only of one site, since the first visitor would wait behind them."""
    if not site.reports.exists():
        request_report(site, user, ReportKind.WEEKLY)


@transaction.atomic
def _create(story: Story, user: User) -> Site:
    site = create_site(user, slug=free_slug(story), simulated=True, **story.fields)
    account.keep_mail_local(user)
    builder = Builder(story, site, user)
    story.build(builder)
    for feed in story.feeds:
        builder.source(feed)
    save_schedule(Schedule(site=site), frequency="weekly")
    return site


def _finish_work(sites: list[Site]) -> bool:
    busy = Upload.objects.filter(site__in=sites, via=Via.DEMO, status__in=[Status.QUEUED, Status.RUNNING])
    unsettled = Change.objects.filter(channel__instrument__site__in=sites)
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while busy.exists() or unsettled.exists():
        if time.monotonic() > deadline:
            log.warning("The simulated readings are not all judged yet. The workers will go on with them.")
            return False
        if not jobs.work("ingest"):
            time.sleep(0.05)
    return True


def _notice_silence(sites: list[Site]) -> None:
    """The scheduler would, but only after the first visitor has arrived."""
    for instrument in conditions.instruments_to_check(timezone.now()):
        if instrument.site in sites:
            with locked(instrument.site_id):
                deliveries.notify(instrument.site_id, None, conditions.check_silence(instrument))
                deliveries.release(instrument.site_id, None)
