"""The client against a real server."""

import ast
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import motionsearch_client as ms
from tests.cli.files import content, stored, write

WALK, ROUTINE = "synthetic_walk_01.bvh", "synthetic_routine_01.bvh"
SOURCE = Path(ms.__file__)


def test_a_clip_from_upload_to_deletion(client, takes):
    path = write(takes / "walk.bvh")
    clip, change = client.put_clip("hero", path, label="walk", tags=["a", "b"], metadata={"actor": "é", "n": 1})
    assert (change, clip["tags"], clip["metadata"]) == ("created", ["a", "b"], {"actor": "é", "n": 1})
    assert client.put_clip("hero", str(path)).change == "unchanged"
    clip, change = client.put_clip("hero", content(action="run"), tags=[], fps=60)
    assert (change, clip["label"], clip["tags"], clip["fps"]) == ("replaced", "walk", [], 60)
    assert client.get_file("hero") == content(action="run")
    assert len(client.get_motion("hero", start=0, end=0.5)["positions"]) == 30
    assert client.list_labels()["labels"] == [{"name": "walk", "count": 1}]
    assert client.update_clip("hero", label=None, tags="one")["tags"] == ["one"]
    assert client.get_clip("hero")["label"] is None
    client.delete_clip("hero")
    with pytest.raises(ms.NotFound):
        client.delete_clip("hero")


def test_any_id_and_file_name_stays_text(client):
    ids = [".", "..", "a b#c?d=%2F&e+f", "歩く", "back\\slash", '"; name="label']
    for clip_id in ids:
        client.put_clip(clip_id, content())
        assert client.get_clip(clip_id)["id"] == clip_id
    assert sorted(clip["id"] for clip in client.iter_clips(page_size=2)) == sorted(ids)
    for name in ['say "hi"; name="label".bvh', "歩く 100%22.bvh"]:
        assert client.add_clip((name, content())).clip["id"] == name
    assert client.put_clip("x", ("a\r\nX-Extra: 1.bvh", content())).clip["filename"] == "a%0D%0AX-Extra: 1.bvh"
    for clip_id in ["", "x/file", "\udcff"]:
        with pytest.raises(ms.InvalidInput):
            client.get_clip(clip_id)


def test_errors_are_typed_and_carry_the_servers_words(client):
    with pytest.raises(ms.InvalidInput) as refused:
        client.put_clip("bad", b"<html></html>")
    assert (refused.value.status, str(refused.value)) == (422, refused.value.detail)
    assert refused.value.request_id
    client.add_clip(("walk.bvh", content()))
    with pytest.raises(ms.Conflict) as taken:
        client.add_clip(("walk.bvh", content(seed=1)))
    assert taken.value.code == "clip_exists"
    with pytest.raises(ms.InvalidInput, match="mirorr"):
        client.search_clip("walk.bvh", mirorr=True)


def test_every_kind_of_search(demo):
    query = content(action="run")
    assert {result["label"] for result in demo.search(query, k=3, mirror=False)["results"]} == {"run"}
    filtered = demo.search_clip(WALK, k=12, label=["jump", "kick"], tag="synthetic")
    assert {result["label"] for result in filtered["results"]} == {"jump", "kick"}
    [batched] = demo.search_batch([{"clip_id": WALK, "k": 12, "label": ("jump", "kick"), "tag": "synthetic"}])
    assert batched["results"] == filtered["results"]
    assert demo.classify(query)["labels"][0]["label"] == "run"
    assert demo.classify_clip(WALK)["labels"][0]["label"] == "walk"
    assert demo.inspect(query)["frames"] == 45
    [match] = demo.search_clip(WALK, k=1)["results"]
    assert demo.compare_clip(WALK, match) == demo.compare(demo.get_file(WALK), match)


def test_pairs_keys_and_figures(client):
    client.put_clip("a", content())
    client.put_clip("b", content(seed=1))
    [pair] = client.add_pairs([({"clip_id": "a", "time": 0.5}, {"clip_id": "b", "time": 1.0})])
    assert client.list_pairs() == [pair]
    client.delete_pair(pair["id"])
    assert client.list_pairs() == []
    key = client.create_key("hook", "write")
    assert key["id"] in [listed["id"] for listed in client.list_keys()]
    client.revoke_key(key["id"])
    assert client.stats()["clips"] == 2
    assert "motionsearch_" in client.metrics()
    assert client.is_alive()
    assert client.is_ready()


def test_threads_share_one_client(demo):
    ids = list(stored(demo)) * 2
    with ThreadPoolExecutor(6) as pool:
        assert [clip["id"] for clip in pool.map(demo.get_clip, ids)] == ids


def test_it_needs_only_the_standard_library_of_python_3_9():
    tree = ast.parse(SOURCE.read_text(), feature_version=(3, 9))
    imported = {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names


def test_the_publish_hook(client, takes):
    client.put_clip("earlier", content(seed=1))

    def publish(path):
        without_packages = [sys.executable, "-S", "-B", SOURCE.with_name("publish_hook.py")]
        return subprocess.run([*without_packages, "hero:walk", path], capture_output=True, text=True)

    lines = publish(write(takes / "walk.bvh")).stdout.splitlines()
    assert lines[0] == "created: hero:walk (1.5 s)"
    assert lines[-1].startswith("similar: earlier")
    client.update_clip("hero:walk", tags=["approved", *client.get_clip("hero:walk")["tags"]])
    assert publish(takes / "walk.bvh").stdout.startswith("unchanged")
    assert sorted(client.get_clip("hero:walk")["tags"]) == ["approved", "published"]
    (takes / "walk.bvh").write_text("not motion")
    refused = publish(takes / "walk.bvh")
    assert (refused.returncode, refused.stderr.split(":")[0]) == (1, "not published to motionsearch")
    assert client.get_file("hero:walk") == content()


def test_numpy_values_are_sent_as_plain_ones(client):
    clip, _ = client.put_clip("a", content(), metadata={"shot": np.int64(4), "origin": np.zeros(2)})
    assert clip["metadata"] == {"shot": 4, "origin": [0, 0]}
    assert len(client.search_batch([{"clip_id": "a", "start": np.float32(0.5), "mirror": np.True_}])) == 1
