"""Searches made of several examples: "this, then that", and "this upper body with that lower body"."""

from collections.abc import Sequence

from app.errors import InvalidOption
from app.queries.answer import Answer, answer
from app.queries.corpus import Corpus, Model, required_model
from app.queries.example import Example
from app.queries.similar import check_options, check_segment_length, segment_index
from app.search.index import Candidates
from app.search.options import SearchOptions

MAX_PARTS = 16


def search_sequence(corpus: Corpus, parts: Sequence[Example], max_gap: float, options: SearchOptions) -> Answer:
    """Stretches in which the parts occur in order, each starting at most `max_gap` seconds after the last one ends."""
    if not 1 <= len(parts) <= MAX_PARTS:
        raise InvalidOption(f"The sequence has {len(parts)} parts. Give from 1 to {MAX_PARTS}.")
    if not max_gap >= 0:
        raise InvalidOption(f"max_gap is {max_gap:g}. Give the seconds that may lie between two parts, 0 or more.")
    model, candidates = _prepare(corpus, parts, options)
    check_segment_length(corpus, parts)
    variant = model.method.variant(options)
    sides = [part.sides(corpus, model, variant, options.mirror) for part in parts]
    found = segment_index(corpus, model, variant).search_sequence(sides, max_gap, options, candidates)
    return answer(corpus.catalog, found, options.k, candidates, model.id)


def search_layered(corpus: Corpus, upper: Example, lower: Example, options: SearchOptions) -> Answer:
    """Stretches in which the upper body moves like `upper` while the lower body moves like `lower`."""
    if options.body != "whole":
        raise InvalidOption(f"A search for upper and lower uses both halves, not body={options.body}. Leave body out.")
    model, candidates = _prepare(corpus, [upper, lower], options)
    for half in (upper, lower):
        check_segment_length(corpus, [half])
    found = segment_index(corpus, model, "upper").search_layered(
        upper.sides(corpus, model, "upper", options.mirror),
        segment_index(corpus, model, "lower"),
        lower.sides(corpus, model, "lower", options.mirror),
        options,
        candidates,
    )
    return answer(corpus.catalog, found, options.k, candidates, model.id)


def _prepare(corpus: Corpus, examples: Sequence[Example], options: SearchOptions) -> tuple[Model, Candidates]:
    if options.scope != "segment":
        raise InvalidOption("A compound search finds stretches inside takes. Leave scope out, or give scope=segment.")
    check_options(options)
    own = [slot for example in examples for slot in example.own_slots(corpus)]
    return required_model(corpus, options.method), corpus.catalog.candidates(options, own)
