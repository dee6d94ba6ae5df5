"""Long lists: searched, filtered, sorted and paged, with their state in the address."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest

from apps.core.text import natural_key

# A field's path, such as "source__name", or a function of a row. A function reads the whole list.
Key = str | Callable[[Any], Any]


@dataclass(frozen=True)
class Natural:
    """Sorts by this field with PZ2 before PZ10, which no database does by itself."""

    field: str


@dataclass(frozen=True)
class Choice:
    """A menu that keeps the rows whose `key` (by default the field `name`) has the chosen value."""

    name: str
    label: str
    everything: str  # the words for no choice: "All kinds"
    options: Iterable[tuple[Any, Any]]
    key: Key = ""


class ListPage(Page):
    """A page that knows how its list was narrowed and ordered, for the parts that show it."""

    words = ""
    is_searchable = False
    is_narrowed = False
    sort = ""  # a name in `sorts`, after a minus if descending
    menus: Sequence[tuple[str, str, list[tuple[str, Any]], str]] = ()  # name, label, options, chosen
    kept: Sequence[tuple[str, str]] = ()  # the address's other parameters
    reset = ""


def list_page(
    request: HttpRequest,
    rows: QuerySet | Sequence[Any],
    *,
    search: Sequence[Key] = (),
    choices: Sequence[Choice] = (),
    sorts: Mapping[str, Key | Natural] | None = None,
    usual_sort: str = "",
    orders: Sequence[tuple[str, str]] = (),
    size: int = 100,
) -> ListPage:
    """One page of `rows`, which keep their order unless `?sort=`, or else `usual_sort`, names one of `sorts`.

    `orders` offers sorts as a menu, for a list without column headings: `[("", "Worst first"), ("-at", …)]`.
    """
    words = request.GET.get("q", "").strip()[:200] if search else ""
    rows = matching(rows, search, words)
    menus = []
    for choice in choices:
        options = [(str(value), label) for value, label in choice.options]
        chosen = request.GET.get(choice.name, "")
        chosen = chosen if chosen in dict(options) else ""
        if chosen:
            rows = _having(rows, choice.key or choice.name, chosen)
        menus.append((choice.name, choice.label, [("", choice.everything), *options], chosen))
    is_narrowed = bool(words) or any(chosen for *_, chosen in menus)
    own = {"page", *(["q"] if search else []), *(choice.name for choice in choices)}
    others = request.GET.copy()
    for name in own:
        others.pop(name, None)

    sort = request.GET.get("sort") or usual_sort
    key = (sorts or {}).get(sort.removeprefix("-"))
    page = _paged(rows, key, sort.startswith("-"), size, request.GET.get("page"))
    page.words, page.is_searchable, page.is_narrowed = words, bool(search), is_narrowed
    page.sort = sort if key else ""
    page.menus = [*menus, ("sort", "Order", list(orders), page.sort)] if orders else menus
    page.kept = [(n, v) for n, values in others.lists() for v in values if not (orders and n == "sort")]
    page.reset = f"{request.path}?{others.urlencode()}".removesuffix("?")
    return page


def matching(rows: Any, keys: Sequence[Key], words: str) -> Any:
    """The rows that have every word, each in any of the keys."""
    for word in words.split()[:8]:
        rows = _matching(rows, keys, word)
    return rows


def _value(row: Any, key: Key) -> Any:
    if callable(key):
        return key(row)
    for name in key.split("__"):
        row = None if row is None else row[name] if isinstance(row, dict) else getattr(row, name)
    return row


def _matching(rows: Any, keys: Sequence[Key], word: str) -> Any:
    if isinstance(rows, QuerySet) and not any(map(callable, keys)):
        return rows.filter(Q(*[(f"{key}__icontains", word) for key in keys], _connector=Q.OR))
    word = word.casefold()
    return [row for row in rows if any(word in str(_value(row, key) or "").casefold() for key in keys)]


def _having(rows: Any, key: Key, chosen: str) -> Any:
    if isinstance(rows, QuerySet) and not callable(key):
        return rows.filter(**{key: chosen})
    return [row for row in rows if str(_value(row, key)) == chosen]


def _in_order(rows: Iterable[Any], key: Key, descending: bool) -> list[Any]:
    """Rows with no value come last, whichever way the list runs."""
    valued = [(_value(row, key), row) for row in rows]
    known = [(natural_key(v) if isinstance(v, str) else v, row) for v, row in valued if v not in (None, "")]
    known.sort(key=lambda pair: pair[0], reverse=descending)
    return [row for _, row in known] + [row for value, row in valued if value in (None, "")]


def _paged(rows: Any, key: Key | Natural | None, descending: bool, size: int, number: str | None) -> ListPage:
    whole = None
    if isinstance(rows, QuerySet) and isinstance(key, Natural):
        pairs = _in_order(rows.values_list("pk", key.field), lambda pair: pair[1], descending)
        whole, rows = rows, [pk for pk, _ in pairs]
    elif isinstance(rows, QuerySet) and isinstance(key, str):
        field = F(key).desc(nulls_last=True) if descending else F(key).asc(nulls_last=True)
        rows = rows.order_by(field, "-pk" if descending else "pk")
    elif key:
        rows = _in_order(rows, key.field if isinstance(key, Natural) else key, descending)
    plain = Paginator(rows, size).get_page(number)
    shown = list(plain)
    if whole is not None:
        found = whole.in_bulk(shown)
        shown = [found[pk] for pk in shown if pk in found]
    return ListPage(shown, plain.number, plain.paginator)
