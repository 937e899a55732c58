"""A real server with all of CMU: import, memory, start, and what HTTP and the database add to a search.

python -m benchmarks.server.serving [--times 10]

With --times, a second server holds that many times CMU, made by warping, mirroring and perturbing it.
"""

import argparse
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from app.demo import to_npz
from app.queries.corpus import MemoryCorpus
from benchmarks.data import DATA, load_folder
from benchmarks.search.larger_corpus import enlarged
from benchmarks.servers import Server, scratch_folder
from benchmarks.timing import query_ids
from motionsearch_client import Client

CLIPS = DATA / "cmu/clips"


def measure(clips: Path, ids: list[str]) -> dict[str, float]:
    with scratch_folder() as folder, Server(folder) as server:
        figures = {"import, s": server.run("import", str(clips)), "memory after import, MB": server.memory_mb()}
        server.stop()
        began = time.perf_counter()
        server.start()
        figures["ready after a restart, s"] = time.perf_counter() - began
        client = Client(server.url)
        figures |= timings(client, ids)
        stats = client.stats()
        figures["hours"], figures["memory, MB"] = stats["hours"], server.memory_mb()
        figures["index, MB an hour"] = stats["index_bytes"]["learned/whole"] / 1e6 / stats["hours"]
        figures["database, MB an hour"] = _megabytes(server.data_dir / "postgres/base") / stats["hours"]
        return figures


def timings(client: Client, ids: list[str]) -> dict[str, float]:
    """Medians in milliseconds."""
    times: dict[str, list[float]] = defaultdict(list)

    def timed(name: str, call: Callable[..., Any], *arguments: Any, **options: Any) -> None:
        began, answer = time.perf_counter(), call(*arguments, **options)
        times[f"{name}, ms"].append(total := (time.perf_counter() - began) * 1000)
        if isinstance(answer, dict):
            took, read = answer["stats"]["took_ms"], answer["stats"]["read_ms"]
            times[f"{name}: took_ms"].append(took)
            times[f"{name}: HTTP and database"].append(total - took - read)
            if read:
                times[f"{name}: read_ms"].append(read)

    for clip_id in ids:
        timed("stored clip", client.search_clip, clip_id)
    for clip_id in ids:
        timed("uploaded file", client.search, CLIPS / clip_id)
    for clip_id in ids:
        timed("segment", client.search_clip, clip_id, scope="segment")
    for clip_id in ids:
        timed("upload", client.put_clip, f"new {clip_id}", CLIPS / clip_id)
        timed("search after an upload", client.search_clip, clip_id)
    return {name: statistics.median(values) for name, values in times.items()}


def _megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*")) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=int, default=1)
    times = parser.parse_args().times
    motions = load_folder("cmu/clips", "*.npz")
    ids = query_ids(MemoryCorpus(motions), 200)
    columns = [measure(CLIPS, ids)]
    if times > 1:
        with scratch_folder() as larger:
            for name, motion in enlarged(motions, times):
                (larger / name).write_bytes(to_npz(motion))
            columns.append(measure(larger, ids))
        columns.append({name: columns[1][name] / small for name, small in columns[0].items()})
        print(f"{'':44}{'CMU':>10}{f'{times} times':>10}{'ratio':>10}")
    for name in columns[0]:
        print(f"{name:44}", *(f"{column[name]:10.2f}" for column in columns), sep="")


if __name__ == "__main__":
    main()
