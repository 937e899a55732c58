"""A folder stays the same folder when it is moved, or seen from another machine."""

import shutil
import socket

import pytest

from tests.cli.files import stored, write


@pytest.fixture
def imported(run, client, takes):
    for seed, name in enumerate(["a.bvh", "b.bvh", "c.bvh", "sub/d.bvh", "sub/e.bvh"]):
        write(takes / name, seed=seed)
    (takes / "labels.csv").write_text("file,label\nc.bvh,walk\n")
    assert run("import", takes, "--labels", takes / "labels.csv").status == 0
    return takes


def origins(client):
    return set(stored(client, "origin").values())


@pytest.mark.parametrize("how", ["moved", "another host"])
def test_a_folder_is_recognised_by_its_contents(run, client, imported, tmp_path, monkeypatch, how):
    client.update_clip("c.bvh", label="edited")
    folder = imported.rename(tmp_path / "moved") if how == "moved" else imported
    if how == "another host":
        monkeypatch.setattr(socket, "gethostname", lambda: "workstation-2")
    (folder / "a.bvh").unlink()
    write(folder / "b.bvh", "run")
    summary = run("import", folder, "--prune", "--labels", folder / "labels.csv", "--json").json()
    assert (summary["pruned"], summary["replaced"], summary["updated"]) == (["a.bvh"], ["b.bvh"], [])
    assert origins(client) == {f"{socket.gethostname()}:{folder}"}
    assert stored(client)["c.bvh"] == "edited"


def test_neither_a_copy_nor_a_few_of_its_files_is_the_folder(run, client, imported, tmp_path):
    before = stored(client, "origin")
    copy = shutil.copytree(imported, tmp_path / "copy")
    (copy / "a.bvh").unlink()
    run("import", copy, "--prune")
    shutil.rmtree(imported)
    shutil.rmtree(copy / "sub")
    run("import", copy, "--prune")
    assert stored(client, "origin") == before


def test_a_named_source_holds_anywhere_even_without_its_name(run, client, imported, tmp_path):
    assert run("import", imported, "--source", "share").text() == "Clips: 5 unchanged.\n"
    assert origins(client) == {"source:share"}
    mounted = imported.rename(tmp_path / "mounted")
    (mounted / "a.bvh").unlink()
    assert run("import", mounted, "--prune", "--json").json()["pruned"] == ["a.bvh"]
    assert origins(client) == {"source:share"}
    assert run("import", mounted, "--source", "other", "--prune").status == 0
    assert origins(client) == {"source:share"}
    assert "names one folder" in run("import", mounted, mounted / "sub", "--source", "share").error()


def test_a_source_is_listed_and_named(run, client, imported):
    [source] = run("sources", "--json").json()["items"]
    assert "no source" in run("sources", "rename", "typo", "share").error()
    assert run("sources", "rename", source["origin"], "share").status == 0
    assert run("sources").text().splitlines()[1].split() == ["5", "source:share"]
