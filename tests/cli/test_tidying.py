"""The commands that sort a library: filters, edits, the trash, moments, the map and suggestions."""

import csv
import io

import pytest

from tests.cli.files import content, stored


@pytest.fixture
def library(client):
    client.put_clip("day1:a", content(), label="walk", metadata={"actor": "bd"})
    client.put_clip("day1:b", content(".npz", "run"), label="jog", tags=["old"])
    client.put_clip("歩 c", content(seed=1), fps=15)
    return client


def test_clips_are_filtered_and_ordered(run, library):
    def ids(*flags):
        return run("clips", "--ids", *flags).text().splitlines()

    assert ids("--unlabelled") == ids("--min-duration", 2) == ["歩 c"]
    assert ids("--folder", "day1", "--descending") == ids("--labelled", "--descending") == ["day1:b", "day1:a"]
    assert ids("--meta", "actor=bd") == ids("walks", "--label", "walk") == ["day1:a"]
    assert ids("--format", "npz") == ids("--sort", "speed", "--descending", "--limit", 1) == ["day1:b"]
    assert ids("--added-before", "2020-01-01") == ids("--in-place") == ids("--body", "upper") == []
    assert len(ids("--not-in-place", "--added-after", "2020-01-01")) == 3
    assert "m/s" in run("clips", "--long").text()
    assert "3 (1 unlabelled)" in run("overview").text()


def test_what_a_list_prints_is_edited_in_one_step_and_undone(run, library):
    before, listed = stored(library), run("clips", "--ids").text().replace("\n", "\r\n")
    ran = run("edit", "-", "--label", "move", "--add-tag", "new", "--remove-tag", "old", stdin="\ufeff" + listed)
    assert ran.text() == "Changed 3 clips.\n"
    assert {(clip["label"], *clip["tags"]) for clip in library.iter_clips()} == {("move", "new")}
    number = ran.err.split()[-1]
    assert run("undo").text().splitlines()[1].split()[0] == number
    assert run("undo", number).status == 0
    assert "no clip" in run("edit", "day1:a", "typo", "--no-label").error()
    assert "No ids came" in run("edit", "-", "--no-label").error()
    assert stored(library) == before


def test_labels_are_merged_and_removed(run, library):
    assert run("labels", "rename", "jog", "walk").text() == "Changed 1 clip.\n"
    assert run("labels").text().split() == ["label", "clips", "walk", "2"]
    assert run("labels", "remove", "walk", "--json").json()["changed"] == 2


def test_the_trash(run, library):
    run("delete", "day1:a", "day1:b")
    run("delete", "歩 c", "--permanent")
    assert sorted(run("trash", "--ids").text().split()) == ["day1:a", "day1:b"]
    [entry] = library.iter_trash("jog")
    assert len(library.get_trashed_motion(entry["entry"])["positions"]) == 45
    assert run("trash", "restore", "day1:a").text() == "Restored 1 clip.\n"
    assert run("trash", "purge", "--entry", entry["entry"]).text() == "Deleted 1 clip for good.\n"
    assert "`motionsearch trash` lists" in run("trash", "restore", "day1:b").error()
    assert stored(library) == {"day1:a": "walk"}


def test_a_moment_is_saved_listed_and_searched_by(run, library):
    number = run("moments", "add", "day1:a@0.2-1.2", "--name", "=step", "--label", "walk", "--json").json()["id"]
    assert run("moments", "edit", number, "--end", 1.4, "--no-label", "--tag", "hero").status == 0
    assert run("moments", "--tag", "hero").text().split()[-6:] == [
        str(number),
        "=step",
        "day1:a",
        "0.20",
        "1.40",
        "hero",
    ]
    assert "'=step" in run("moments", "--csv", "-").text()
    by_range = library.search_clip("day1:a", start=0.2, end=1.4, scope="segment")["results"]
    assert run("search", "--moment", number, "--scope", "segment", "--json").json()["results"] == by_range
    assert run("moments", "delete", number).text() == "Deleted 1 moment.\n"
    assert list(library.iter_moments()) == []


def test_a_described_timeline_is_saved_as_moments(run, library):
    timeline = run("describe", "day1:a", "--save", "--json").json()["timeline"]
    assert [moment["name"] for moment in library.iter_moments()] == [stretch["text"] for stretch in timeline] != []


def test_a_clip_whose_id_looks_like_words_is_still_a_clip(run, library):
    library.put_clip("text:run", content(seed=2))
    assert "text:run" not in run("refine", "--like", "text:run", "--ids").text().splitlines()


def test_results_leave_as_a_sheet(run, library):
    library.update_clip("歩 c", label="=cmd|calc")
    sheet = run("search", "--clip", "day1:a", "--csv", "-", "--delimiter", "semicolon").text()
    rows = {row["clip"]: row for row in csv.DictReader(io.StringIO(sheet.removeprefix("\ufeff")), delimiter=";")}
    assert (rows["歩 c"]["label"], rows["day1:b"]["end"][:2]) == ("'=cmd|calc", "1,")
    assert "End the name in .csv" in run("clips", "--csv", "clips.xlsx").error()


def test_a_library_is_labelled_from_its_groups_and_suggestions(run, client):
    actions = {f"{action}{seed}": action for action in ("walk", "squat") for seed in range(6)}
    for clip_id, action in actions.items():
        client.put_clip(clip_id, content(".npz", action, int(clip_id[-1])))
    groups = run("map", "--json").json()["items"]
    assert sorted(clip_id for group in groups for clip_id in group["clip_ids"]) == sorted(actions)
    assert run("map", "--group", groups[0]["id"]).text().split() == groups[0]["clip_ids"]

    first, second, *_ = (clip["clip_id"] for clip in run("review", "--json").json()["clips"])
    assert "99 is not among" in run("review", stdin="mine\n99\n2\nq\n").err
    assert (stored(client)[first], stored(client)[second]) == ("mine", None)

    client.label_clips({clip_id: action if clip_id[-1] < "4" else None for clip_id, action in actions.items()})
    suggested = {one["clip_id"]: one["label"] for one in run("suggest", "--json").json()["items"] if one["label"]}
    assert suggested
    assert run("suggest", "--apply", "--json").json()["changed"] == len(suggested)
    assert {clip_id: stored(client)[clip_id] for clip_id in suggested}.items() <= actions.items()
