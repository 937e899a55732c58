import math

from tests.servers import clip_bytes, clip_path, job_result, ok, problem, put


def fill(http):
    for kind in ("walk", "jump", "wave"):
        for seed in range(5):
            ok(put(http, f"{kind}{seed}", clip_bytes(kind, seed)))


def test_a_library_is_mapped_reviewed_and_goes_on_changing(server):
    http = server.http
    problem(http.post("/v1/map"), 409, "too_few_clips")
    assert ok(http.post("/v1/review", json={}))["clips"] == []
    fill(http)
    assert "POST /v1/map" in problem(http.get("/v1/map"), 404, "no_map")
    problem(http.post("/v1/review", json={}), 404, "no_map")
    started = http.post("/v1/map")
    assert ok(http.post("/v1/map"))["id"] == started.json()["id"]
    assert job_result(http, started)["clips"] == 15

    first = ok(http.post("/v1/review", json={"size": 2}))
    ids = [clip["clip_id"] for clip in first["clips"]]
    kind = ids[0][:-1]
    assert (first["label"], ids[1][:-1]) == (None, kind)
    ok(http.patch("/v1/clips", json={"ids": ids, "label": kind}))
    rest = sorted({f"{kind}{seed}" for seed in range(5)} - set(ids))
    suggested = ok(http.get("/v1/suggestions", params={"label": kind}))
    assert sorted(one["clip_id"] for one in suggested["items"]) == rest
    assert ok(http.get("/v1/suggestions", params={"limit": 1, "offset": 3}))["items"][0]["label"] is None
    second = ok(http.post("/v1/review", json={"skipped": rest[:2]}))
    assert (second["label"], [clip["clip_id"] for clip in second["clips"]]) == (kind, rest[2:])
    third = ok(http.post("/v1/review", json={"rejected": [{"clip_id": rest[0], "label": kind}]}))
    assert third["suggested"] < second["suggested"] == 3  # it may weaken the label for its neighbours too
    assert (rest[0], kind) not in [(clip["clip_id"], clip["label"]) for clip in third["clips"]]
    problem(http.get("/v1/suggestions", params={"clip_id": "nowhere"}), 404, "clip_not_found")

    before = {clip["clip_id"]: clip for clip in ok(http.get("/v1/map"))["clips"]}
    ok(http.delete(clip_path("walk0")))
    ok(put(http, "late", clip_bytes("jump", 9)))
    now = ok(http.get("/v1/map"))
    clips = {clip["clip_id"]: clip for clip in now["clips"]}
    late = clips.pop("late")
    assert (now["added"], clips) == (1, {key: clip for key, clip in before.items() if key != "walk0"})
    nearest = min(clips.values(), key=lambda clip: math.hypot(clip["x"] - late["x"], clip["y"] - late["y"]))
    assert (nearest["clip_id"][:-1], nearest["group"]) == ("jump", late["group"])
    groups = ok(http.get("/v1/map/groups"))["items"]
    assert [group["size"] for group in now["groups"]] == [len(group["clip_ids"]) for group in groups]
    assert "late" in next(group for group in groups if group["id"] == late["group"])["clip_ids"]


def test_each_kind_of_search_has_words_for_its_distances(demo_server):
    asked = [{}, {"scope": "segment"}, {"body": "upper"}, {"kind": "pose"}, {"kind": "transition"}]
    asked += [{"kind": "text"}, {"kind": "text", "scope": "segment"}]
    answers = [ok(demo_server.http.get("/v1/closeness", params=query)) for query in asked]
    assert all(0 < answer["good"] < answer["unrelated"] for answer in answers)
    assert len({answer["good"] for answer in answers}) == len(asked)
    problem(demo_server.http.get("/v1/closeness", params={"method": "vgpd"}), 409, "model_missing")
    problem(demo_server.http.get("/v1/closeness", params={"kind": "text", "body": "upper"}), 422)
