"""Search by example."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import cast

from app.errors import InvalidOption, InvalidRange
from app.methods import get_method
from app.methods.base import Method
from app.methods.learned.learned_index import LearnedIndex
from app.queries.answer import Answer, answer
from app.queries.corpus import Corpus, Model, required_model
from app.queries.example import ROUNDING, Example
from app.search.index import Found
from app.search.options import SearchOptions

MAX_SEGMENT_SECONDS = 60.0

_METHOD_SPECIFIC = ("scope", "body", "window", "tolerance")


def search(corpus: Corpus, example: Example, options: SearchOptions, without: Iterable[int] = ()) -> Answer:
    """The clips that move like `example`. `without` holds more slots to leave out."""
    check_options(options)
    model = required_model(corpus, options.method)
    variant = model.method.variant(options)
    candidates = corpus.catalog.candidates(options, [*example.own_slots(corpus), *without])
    found: Found
    if options.scope == "segment":
        check_segment_length(corpus, [example])
        sides = example.sides(corpus, model, variant, options.mirror)
        found = segment_index(corpus, model, variant).search_sequence([sides], 0.0, options, candidates)
    else:
        sides, index = example.sides(corpus, model, variant, options.mirror), corpus.index(model, variant)
        found = _better_side([index.search(features, options, candidates) for features in sides])
    return answer(corpus.catalog, found, options.k, candidates, model.id)


def _better_side(sides: Sequence[Found]) -> Found:
    """Each clip once: as it is, or mirrored if that is nearer."""
    if len(sides) == 1:
        return sides[0]
    plain, mirrored = sides
    best = {match.slot: match for match in plain.matches}
    for match in mirrored.matches:
        if match.slot not in best or match.distance < best[match.slot].distance:
            best[match.slot] = replace(match, mirrored=True)
    warnings = list(dict.fromkeys([*plain.warnings, *mirrored.warnings]))
    return Found(list(best.values()), max(plain.ranked, mirrored.ranked), warnings)


def segment_index(corpus: Corpus, model: Model, variant: str) -> LearnedIndex:
    """The index of a method that honours `scope`."""
    return cast(LearnedIndex, corpus.index(model, variant))


def check_segment_length(corpus: Corpus, examples: Sequence[Example]) -> None:
    seconds = sum(end - start for start, end in (example.range(corpus) for example in examples))
    if seconds > MAX_SEGMENT_SECONDS + ROUNDING:
        raise InvalidRange(
            f"The query lasts {seconds:.1f} s, and the limit for a segment search is {MAX_SEGMENT_SECONDS:g} s. "
            "Choose a shorter part with start and end, or compare whole clips with scope=clip.",
            code="query_too_long",
        )


def check_options(options: SearchOptions) -> None:
    method = get_method(options.method)
    if "search" not in method.roles:
        use = "pose search and transitions" if "poses" in method.roles else "classify"
        raise InvalidOption(f"The method {method.name} serves {use}, not clip search. Leave method out, or change it.")
    check_honoured(method, options)


def check_honoured(method: Method, options: SearchOptions) -> None:
    for name in _METHOD_SPECIFIC:
        value = getattr(options, name)
        if name not in method.honours and value != getattr(SearchOptions, name):
            raise InvalidOption(
                f"The method {method.name} cannot honour {name}={value}. Leave {name} out, or change the method."
            )
