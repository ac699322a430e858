"""Templates are written once, in British English. This compiles them for a US job.

It changes a template's own text, its labels, and the dates that it prints as text. It never sees
a user's text, which only arrives when a page is rendered. Words that come from Python are marked
with the filter `ours`, and findings with `on_a_page`.
"""

import re
from collections.abc import Iterator
from datetime import date

from jinja2 import Environment
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from markupsafe import Markup, escape

from proctorlab.reports.dialect import Dialect, american

_MARKUP = re.compile(r'(<[a-zA-Z/!]|>|[\w-]+="|")')
_READ_BY_PEOPLE = ('aria-label="', 'placeholder="', 'title="', 'alt="')


class _Label(str):
    """Prints as American, but still equals what was written, so it works as a key or in a test."""

    __slots__ = ()

    def __str__(self) -> str:
        return american(str.__str__(self))

    def __html__(self) -> Markup:
        return escape(str(self))


def _dated(value: object) -> object:
    return Dialect(us=True).day(value) if type(value) is date else value


def _is_label(text: str) -> bool:
    """One word in lower case is the name of a box or a key."""
    return (text[:1].isupper() or " " in text) and american(text) != text


class _Html:
    """Follows a template's markup from one piece of it to the next."""

    def __init__(self) -> None:
        self._in_tag, self._attribute = False, ""

    @property
    def is_read(self) -> bool:
        return self._attribute in _READ_BY_PEOPLE if self._attribute else not self._in_tag

    def rewritten(self, data: str) -> str:
        pieces = _MARKUP.split(data)
        for at, piece in enumerate(pieces):
            if at % 2 == 0:
                pieces[at] = american(piece) if self.is_read else piece
            elif self._attribute:
                self._attribute = "" if piece.endswith('"') else self._attribute
            elif piece.endswith('="'):
                self._attribute = piece
            elif piece != '"':
                self._in_tag = piece != ">"
        return "".join(pieces)


class American(Extension):
    def __init__(self, environment: Environment) -> None:
        super().__init__(environment)
        environment.filters.update(_label=_Label, _dated=_dated)

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        html = _Html()
        for token in stream:
            line, kind, value = token
            if kind == "data":
                yield Token(line, kind, html.rewritten(value))
            elif kind == "string":
                while stream.current.type == "string":
                    value += next(stream).value
                text = Token(line, kind, value)
                if _is_label(value):
                    opening = Token(line, "lparen", "(")
                    yield from (opening, text, *_filter(line, "_label"), Token(line, "rparen", ")"))
                else:
                    yield text
            elif kind == "variable_begin" and html.is_read:
                yield from (token, Token(line, "lparen", "("))
            elif kind == "variable_end" and html.is_read:
                yield from (Token(line, "rparen", ")"), *_filter(line, "_dated"), token)
            else:
                yield token


def _filter(line: int, name: str) -> tuple[Token, Token]:
    return Token(line, "pipe", "|"), Token(line, "name", name)
