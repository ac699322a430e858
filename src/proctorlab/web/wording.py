"""The filters by which a page follows its job's words, units and dates."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Any

from jinja2 import pass_context

from proctorlab.reading.fieldlog.doubts import without_flags
from proctorlab.reports.dialect import AS_WRITTEN, Dialect
from proctorlab.reports.messages import without_flag_advice

# A macro cannot see its page's variables, so the filters are told this way.
_DIALECT = ContextVar("dialect", default=AS_WRITTEN)


@contextmanager
def speaking(dialect: Dialect) -> Iterator[None]:
    before = _DIALECT.set(dialect)
    try:
        yield
    finally:
        _DIALECT.reset(before)


# Asking for the context keeps Jinja from working these out once, when it compiles.
@pass_context
def _ours(_: object, text: str) -> str:
    return _DIALECT.get().words(text)


@pass_context
def _message(_: object, text: str) -> str:
    return _DIALECT.get().message(text)


@pass_context
def _on_a_page(_: object, message: str) -> str:
    said = without_flags(message)
    cure = " Import the log again to settle it, or use Edit." * (said != message)
    return _DIALECT.get().message(without_flag_advice(said)) + cure


@pass_context
def _day(_: object, day: date | str | None) -> str:
    return _DIALECT.get().day(day)


@pass_context
def _local_time(_: object, at: str) -> str:
    return _DIALECT.get().time(at)


FILTERS: dict[str, Callable[..., Any]] = {
    "ours": _ours,
    "message": _message,
    "on_a_page": _on_a_page,
    "day": _day,
    "local_time": _local_time,
}
