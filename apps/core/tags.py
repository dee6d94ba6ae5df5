"""Tags and filters that every template has."""

from datetime import datetime, tzinfo
from typing import Any

from django import template
from django.templatetags.static import static
from django.utils import timezone
from django.utils.html import format_html

from apps.core import text
from apps.core.times import from_ms

register = template.Library()

STATE_WORDS = {
    "red": "Red",
    "amber": "Amber",
    "unknown": "Unknown",
    "unlimited": "No limit",
    "ok": "Within limits",
    "retired": "Retired",
}


def _as_datetime(when: datetime | int) -> datetime:
    return when if isinstance(when, datetime) else from_ms(when)


@register.filter
def number(value: float | None, digits: int = 4) -> str:
    return "–" if value is None or isinstance(value, str) else text.number(value, digits)


@register.filter
def thousands(count: int) -> str:
    return f"{count:,}"


@register.filter
def counted(count: int, noun: str) -> str:
    return text.counted(count, noun)


register.filter(text.listed)
register.filter(text.duration)


@register.filter
def state_word(name: str) -> str:
    return STATE_WORDS[name]


@register.filter
def moment(when: datetime | int | None, zone: tzinfo) -> str:
    return "–" if when is None or isinstance(when, str) else text.moment(_as_datetime(when), zone)


@register.filter
def exact_moment(when: datetime | int, zone: tzinfo) -> str:
    return text.moment(_as_datetime(when), zone, seconds=True)


@register.filter
def ago(when: datetime | int | None, zone: tzinfo) -> str:
    if when is None or isinstance(when, str):
        return "–"
    when = _as_datetime(when)
    age = timezone.now() - when
    if abs(age.total_seconds()) < 60:
        words = "just now"
    else:
        words = f"{text.duration(age)} ago" if age.total_seconds() > 0 else f"in {text.duration(-age)}"
    return format_html(
        '<time datetime="{}" title="{}">{}</time>', when.isoformat(), moment(when, zone), words
    )


@register.simple_tag
def icon(name: str) -> str:
    """A Lucide icon. The build finds which are used by reading the templates."""
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', static("icons.svg"), name
    )


@register.simple_tag
def state(name: str, word: str = "") -> str:
    """A state as colour, shape and word together."""
    return format_html('<span class="state state-{}"><i></i>{}</span>', name, word or STATE_WORDS[name])


@register.simple_tag
def mark(name: str) -> str:
    """A state as colour and shape, where there is no room for the word."""
    return format_html(
        '<span class="state state-{0}" role="img" aria-label="{1}" title="{1}"><i></i></span>',
        name,
        STATE_WORDS[name],
    )


@register.inclusion_tag("parts/heading.html", takes_context=True)
def heading(context: template.Context, sort: str, words: str, classes: str = "") -> dict[str, Any]:
    """A column's heading that sorts `page` by it. With `-name`, the first click sorts downwards."""
    name, now = sort.removeprefix("-"), context["page"].sort
    is_sorted = now.removeprefix("-") == name
    query = context["request"].GET.copy()
    query.pop("page", None)
    query["sort"] = (name if now.startswith("-") else f"-{name}") if is_sorted else sort
    direction = ("descending" if now.startswith("-") else "ascending") if is_sorted else ""
    return {
        "name": name,
        "words": words,
        "classes": classes,
        "direction": direction,
        "query": query.urlencode(),
    }


@register.filter
def as_typed(value: object) -> str:
    """A number for its box: 25, where Python writes 25.0."""
    return str(value).removesuffix(".0")
