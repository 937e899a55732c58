"""Search time and index size on CMU, and on ten times CMU, which is made by warping, mirroring and perturbing it.

python -m benchmarks.search.scale [--times 10] [--queries 60]
"""

import argparse

from threadpoolctl import threadpool_limits

from app.queries.corpus import MemoryCorpus, required_model
from app.search.options import SearchOptions
from benchmarks.data import load_folder
from benchmarks.search.larger_corpus import enlarged
from benchmarks.timing import query_ids, search_ms


def measure(corpus: MemoryCorpus, ids: list[str]) -> tuple[float, float]:
    index = corpus.index(required_model(corpus, "learned"), "whole")
    hours = sum(entry.duration for entry in corpus.catalog.entries) / 3600
    # A query's own copies would tighten its limit at once, as no real library would.
    slots = corpus.catalog.slots
    copies = {one: [slot for name, slot in slots.items() if name.partition("_")[2] == one] for one in ids}
    clip = search_ms(corpus, ids, SearchOptions(), copies)
    segment = search_ms(corpus, ids, SearchOptions(scope="segment"), copies)
    print(
        f"{len(index)} clips, {hours:.1f} hours, {index.nbytes / 1e6 / hours:.1f} MB an hour: "
        f"whole clips {clip:.2f} ms, segments {segment:.1f} ms"
    )
    return clip, segment


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=int, default=10)
    parser.add_argument("--queries", type=int, default=60)
    arguments = parser.parse_args()
    motions = load_folder("cmu/clips", "*.npz")
    cmu = MemoryCorpus(motions)
    ids = query_ids(cmu, arguments.queries)
    small, large = measure(cmu, ids), measure(MemoryCorpus(dict(enlarged(motions, arguments.times))), ids)
    print(f"whole clips take {large[0] / small[0]:.1f} times as long, segments {large[1] / small[1]:.1f} times")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
