"""Queries that are turned into SQL once. On a small upload, the ORM otherwise costs more than the database."""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from enum import Enum
from functools import lru_cache, wraps
from itertools import count
from numbers import Integral
from typing import Any, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import QuerySet

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")

_STAND_INS: dict[type, Callable[[int], Any]] = {
    int: lambda place: 1_987_654_321 + place,
    str: lambda place: f"stand-in {place}",
    datetime: lambda place: datetime(1987, 6, 5, tzinfo=UTC) + timedelta(seconds=place),
}


def precompiled(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """Gives the rows of the query that `build` returns.

    `build` is called once, with stand-ins for its whole numbers, texts and times, and tuples of these. It must only
    hand them to lookups, and use nothing else that changes. None, flags and choices reach it as they are.
    """

    @lru_cache(maxsize=64)
    def compiled(shape: tuple[Any, ...]) -> _Compiled:
        stand_ins = _stand_in(shape, count())
        return _Compiled(build(*stand_ins), stand_ins)  # type: ignore[call-arg]

    @wraps(build)
    def run(*arguments: Any) -> list[Row]:
        return compiled(_shape(arguments)).rows(arguments)

    return run  # type: ignore[return-value]


@contextmanager
def planned_once() -> Iterator[None]:
    """PostgreSQL keeps the plans of the queries run here. Planning a join costs it more than running one."""
    connection: Any = connections[DEFAULT_DB_ALIAS]
    if connection.vendor != "postgresql":
        yield
        return
    from django.db.backends.postgresql.base import ServerBindingCursor  # type: ignore[attr-defined]

    connection.close_if_health_check_failed()
    connection.ensure_connection()
    session = connection.connection
    usual, session.cursor_factory = session.cursor_factory, ServerBindingCursor
    try:
        yield
    finally:
        session.cursor_factory = usual


def _shape(given: Any) -> Any:
    if isinstance(given, tuple):
        return tuple(map(_shape, given))
    if given is None or isinstance(given, bool | Enum):
        return given
    kind = int if isinstance(given, Integral) else type(given)
    if kind not in _STAND_INS and not isinstance(given, datetime):
        raise TypeError(f"A precompiled query cannot take a {kind.__name__}.")
    return kind if kind in _STAND_INS else datetime


def _stand_in(shape: Any, places: Iterator[int]) -> Any:
    if isinstance(shape, tuple):
        return tuple(_stand_in(each, places) for each in shape)
    return _STAND_INS[shape](next(places)) if isinstance(shape, type) else shape


def _parameters(arguments: tuple[Any, ...]) -> Iterator[Any]:
    for each in arguments:
        if isinstance(each, tuple):
            yield from _parameters(each)
        elif isinstance(each, datetime):
            yield connections[DEFAULT_DB_ALIAS].ops.adapt_datetimefield_value(each)
        elif not (each is None or isinstance(each, bool | Enum)):
            yield int(each) if isinstance(each, Integral) else each


class _Compiled:
    def __init__(self, queryset: Any, stand_ins: tuple[Any, ...]) -> None:
        self.queryset, self.compiler = queryset, queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        self.sql, self.parameters = self.compiler.as_sql()
        fields = [field for field, *_ in self.compiler.select[: self.compiler.col_count]]
        self.converters = self.compiler.get_converters(fields)
        given = list(_parameters(stand_ins))
        if lost := [each for each in given if each not in self.parameters]:
            raise ValueError(f"A precompiled query must pass each argument on unchanged, and lost {lost}.")
        self.places = {at: given.index(each) for at, each in enumerate(self.parameters) if each in given}

    def rows(self, arguments: tuple[Any, ...]) -> list[Any]:
        given, parameters = list(_parameters(arguments)), list(self.parameters)
        for at, place in self.places.items():
            parameters[at] = given[place]
        compiler, queryset = copy.copy(self.compiler), self.queryset.all()
        compiler.connection = connections[DEFAULT_DB_ALIAS]  # each thread has its own
        compiler.as_sql = lambda: (self.sql, parameters)
        compiler.get_converters = lambda _: self.converters
        queryset.query.get_compiler = lambda *_, **__: compiler
        with planned_once():
            return list(queryset)
