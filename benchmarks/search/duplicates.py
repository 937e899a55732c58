"""Precision and recall of the duplicates job, over pairs, with cmu/amc and cmu/bvh added to cmu/clips.

python -m benchmarks.search.duplicates
"""

import time
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

from app.queries.corpus import MemoryCorpus, required_model
from app.queries.duplicates import find_duplicates
from app.queries.warm_up import warm_up
from benchmarks.data import load_folder


def pairs(groups: Iterable[list[str]]) -> set[tuple[str, str]]:
    return {pair for group in groups for pair in combinations(sorted(group), 2)}


def main() -> None:
    motions = load_folder("cmu/clips", "*.npz") | load_folder("cmu/amc", "*.amc") | load_folder("cmu/bvh", "*.bvh")
    takes = defaultdict(list)
    for name in motions:
        takes[name.split(".")[0]].append(name)
    corpus = MemoryCorpus(motions)
    warm_up()
    corpus.index(required_model(corpus, "learned"), "whole")
    started = time.perf_counter()
    found, true = pairs(find_duplicates(corpus, lambda _: None)), pairs(takes.values())
    print(f"{len(motions)} clips in {time.perf_counter() - started:.1f} s; {len(true)} true pairs")
    print(f"precision {len(found & true) / len(found):.1%}, recall {len(found & true) / len(true):.1%}")
    print("wrong:", *sorted(found - true))
    print("missed:", *sorted(true - found))


if __name__ == "__main__":
    main()
