"""The wording of alerts and limits, as template filters: {% load alert_words %}."""

import re
from collections import defaultdict

from django import template

from apps.alerts import outlook_wording, staging, wording
from apps.instruments.models import Instrument
from apps.programme.models import Stage
from apps.sites.models import Site

register = template.Library()

for words in (wording.headline, wording.action, wording.place, wording.spot):
    register.filter(words)
for terms in (wording.limit_subject, wording.limit_conditions):
    register.filter(terms)
register.filter(wording.level_words)
register.filter(wording.amount)
register.filter(outlook_wording.time_left)


def _unbroken(words: str) -> str:
    """No line may begin with a bare % or °C."""
    return re.sub(r"(?<=\d) (?=[%°])", "\N{NO-BREAK SPACE}", words)


register.filter("explanation", lambda alert: _unbroken(wording.explanation(alert)))
register.filter("limit_summary", lambda version: _unbroken(wording.limit_summary(version)))


@register.simple_tag
def lapsed_in(site: Site, instrument: Instrument | None = None) -> list[tuple[Stage, list[str]]]:
    codes = defaultdict(list)
    for lapse in staging.lapses(site, instrument):
        codes[lapse.stage].append(lapse.instrument.code)
    return list(codes.items())


@register.simple_tag
def limits_during(stage: Stage) -> dict[str, object]:
    relying = staging.relying_on(stage) if stage.started_at else []
    count = staging.current_versions(stage.site).filter(stage=stage).count()
    return {"count": count, "relying": [instrument.code for instrument in relying]}
