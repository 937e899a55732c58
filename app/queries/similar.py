"""Search by example."""

from collections.abc import Iterable
from dataclasses import replace

from app.errors import InvalidOption
from app.methods import get_method
from app.queries.answer import Answer, as_results, best_first
from app.queries.corpus import Corpus, required_model
from app.queries.example import Example
from app.search.options import SearchOptions

_METHOD_SPECIFIC = ("scope", "body", "window", "tolerance")


def search(corpus: Corpus, example: Example, options: SearchOptions, without: Iterable[int] = ()) -> Answer:
    """The clips that move like `example`. `without` holds more slots to leave out."""
    check_options(options)
    model = required_model(corpus, options.method)
    variant = model.method.variant(options)
    candidates = corpus.catalog.candidates(options, [*example.own_slots(corpus), *without])
    index = corpus.index(model, variant)
    matches, ranked, warnings = [], 0, []
    for mirrored in (False, True) if options.mirror else (False,):
        found = index.search(example.features(corpus, model, variant, mirrored), options, candidates)
        matches += [replace(match, mirrored=mirrored) for match in found.matches]
        ranked = max(ranked, found.ranked)
        warnings += [warning for warning in found.warnings if warning not in warnings]
    best = {match.slot: match for match in reversed(best_first(corpus.catalog, matches))}
    results = as_results(corpus.catalog, best_first(corpus.catalog, best.values())[: options.k])
    return Answer(results, int(candidates.allowed.sum()), ranked, model.id, warnings)


def check_options(options: SearchOptions) -> None:
    method, defaults = get_method(options.method), SearchOptions()
    if "search" not in method.roles:
        use = "pose search and transitions" if "poses" in method.roles else "classify"
        raise InvalidOption(f"The method {method.name} serves {use}, not clip search. Leave method out, or change it.")
    for name in _METHOD_SPECIFIC:
        value = getattr(options, name)
        if name not in method.honours and value != getattr(defaults, name):
            raise InvalidOption(
                f"The method {method.name} cannot honour {name}={value}. Leave {name} out, or change the method."
            )
