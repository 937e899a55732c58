"""Word search. A term matches the start of a word, so "run" finds "Running" and "fastRun2" but not "drunk"."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from sqlalchemy import ColumnElement, or_

from app.library.clips.record import Clip
from app.library.tables import clips

_WORD = re.compile(r"[^\W_]+")
_INNER_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\d)(?=\D)|(?<=\D)(?=\d)")


def searchable_words(clip: Clip) -> str:
    texts = list(_leaves([clip.id, clip.name, clip.label, clip.tags, clip.metadata]))
    return " |".join(dict.fromkeys(_spaced(form) for text in texts for form in (text, _INNER_BREAK.sub(" ", text))))


def word_conditions(query: str) -> Iterator[ColumnElement[bool]]:
    for term in query.split():
        words = _spaced(term)
        if not words:
            yield or_(clips.c.id.contains(term, autoescape=True), clips.c.name.contains(term, autoescape=True))
        else:  # scripts such as Japanese put no spaces between words
            yield clips.c.words.contains(words if words.isascii() else words[1:], autoescape=True)


def _spaced(text: str) -> str:
    """Each word with a space before it, without case or accents."""
    plain = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return "".join(f" {word}" for word in _WORD.findall(plain.casefold()))


def _leaves(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _leaves(item)
    elif value is not None:
        yield str(value)
