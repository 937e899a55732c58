"""Plays a user who knows the truth, and labels a nameless library through a real server's review queue.

python -m benchmarks.tidying.labelling [hdm05] [utkinect] [cmu5]

Each of these is one action: opening the review, typing a label (however long), unticking one clip, and the key that
accepts or rejects a screenful. Looking is free, and the user makes no mistakes.
"""

import sys
from collections import Counter
from collections.abc import Mapping

import numpy as np

from benchmarks.data import source
from benchmarks.servers import Server, scratch_folder
from benchmarks.tidying.corpora import true_labels
from motionsearch_client import Client

ENOUGH = 0.95


def play(server: Server, truth: Mapping[str, str]) -> Counter[str]:
    """The actions, by kind, until enough clips have their true label."""
    actions, rejected, right = Counter(opening=1), list[dict[str, str]](), 0
    job = server.http.post("/v1/map").raise_for_status().json()
    Client(server.url).wait(job["id"])
    while right < ENOUGH * len(truth):
        screenful = server.http.post("/v1/review", json={"rejected": rejected}).raise_for_status().json()
        shown, label = [clip["clip_id"] for clip in screenful["clips"]], screenful["label"]
        if label is None:
            [(label, _)] = Counter(truth[clip_id] for clip_id in shown).most_common(1)
            actions["labels typed"] += 1
        ticked = [clip_id for clip_id in shown if truth[clip_id] == label]
        rejected += [{"clip_id": clip_id, "label": label} for clip_id in shown if clip_id not in ticked]
        actions["screenfuls"] += 1
        if ticked:
            actions["clips unticked"] += len(shown) - len(ticked)
            server.http.patch("/v1/clips", json={"ids": ticked, "label": label}).raise_for_status()
            right += len(ticked)
    return actions


def main() -> None:
    for corpus in sys.argv[1:] or ["hdm05"]:
        labels, truth = list(true_labels(corpus).items()), {}
        with scratch_folder() as folder, Server(folder) as server:
            for number, place in enumerate(np.random.default_rng(0).permutation(len(labels))):
                path, truth[f"take{number}"] = labels[place]
                file = source(path)
                files = {"file": (f"take{number}{path.suffix}", file.data)}
                files |= {"skeleton": ("skeleton.asf", file.skeleton)} if file.skeleton else {}
                server.http.put(f"/v1/clips/take{number}", files=files).raise_for_status()
            actions = play(server, truth)
        kinds = ", ".join(f"{kind} {count}" for kind, count in actions.items())
        print(f"{corpus}: {ENOUGH:.0%} of {len(truth)} clips in {actions.total()} actions ({kinds})")


if __name__ == "__main__":
    main()
