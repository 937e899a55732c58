"""The labelled corpora, as each file's true label."""

from pathlib import Path

from benchmarks.data import DATA, table

_FOLDERS = {"hdm05": ("hdm05", "hdm05"), "utkinect": ("utkinect", "utkinect"), "cmu5": ("cmu", "cmu/clips")}
NAMES = list(_FOLDERS)


def true_labels(corpus: str) -> dict[Path, str]:
    sheet, clips = _FOLDERS[corpus]
    return {DATA / clips / row["file"]: row["label"] for row in table(f"{sheet}/labels.csv") if row["label"]}
