"""A corpus seen through another catalog of the same slots."""

from app.motion import Motion
from app.queries.catalog import Catalog
from app.queries.corpus import Corpus, Model
from app.search.index import Index


class Recatalogued:
    def __init__(self, corpus: Corpus, catalog: Catalog) -> None:
        self._corpus = corpus
        self.catalog = catalog

    def model(self, method: str) -> Model | None:
        return self._corpus.model(method)

    def index(self, model: Model, variant: str) -> Index:
        return self._corpus.index(model, variant)

    def motion(self, slot: int, start: float = 0.0, end: float | None = None) -> Motion:
        return self._corpus.motion(slot, start, end)
