"""Filters, order and word forms of the list of clips."""

import json

import pytest

from tests.servers import clip_bytes, clip_ids, empty_library, ok, problem, put, sql

WALK, RUN, THROW, PLAIN = "day 1:a:walk.npz", "day 1:run.npz", "day 1b:throw.npz", "x.npz"


@pytest.fixture(scope="module")
def http(_reused_server):
    http = _reused_server.http
    empty_library(http)
    metadata = json.dumps({"Actor": "Zoë", "take": 7, "note": "a\0b"})
    ok(put(http, PLAIN, clip_bytes(seconds=2), name="take 10 dancing"))
    ok(put(http, WALK, clip_bytes(seconds=4), name="Take 9 Walking", label="walk", metadata=metadata))
    ok(put(http, RUN, clip_bytes("run", seconds=3), name="fastRun", label="run", metadata='{"actor": "a=b"}'))
    ok(put(http, THROW, clip_bytes("squat", seconds=2), name="carry, then threw"))
    sql(_reused_server, """UPDATE clips SET warnings = '["Look"]', format = 'bvh' WHERE id = %s""", RUN)
    sql(_reused_server, "UPDATE clips SET created_at = '2024-03-01T12:00Z' WHERE id = %s", PLAIN)
    return http


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"q": "walks"}, [WALK]),
        ({"q": "walked take"}, [WALK]),
        ({"q": "running"}, [RUN]),
        ({"q": "ran"}, [RUN]),
        ({"q": "carries throwing"}, [THROW]),
        ({"q": "dance"}, [PLAIN]),
        ({"q": "wal"}, [WALK]),
        ({"q": "the"}, [THROW]),
        ({"q": "being"}, []),
        ({"labelled": False}, [THROW, PLAIN]),
        ({"labelled": True, "has_warnings": False}, [WALK]),
        ({"has_warnings": True}, [RUN]),
        ({"min_duration": 2.5, "max_duration": 3}, [RUN]),
        ({"format": "BVH"}, [RUN]),
        ({"folder": "day 1"}, [WALK, RUN]),
        ({"folder": "day 1\\a\\"}, [WALK]),
        ({"folder": "day%"}, []),
        ({"meta": "actor"}, [WALK, RUN]),
        ({"meta": ["actor=zoë", "take=7"]}, [WALK]),
        ({"meta": "actor=a=b"}, [RUN]),
        ({"added_before": "2024-03-02"}, [PLAIN]),
        ({"added_after": "2024-03-01T13:30+01:00", "labelled": False}, [THROW]),
        ({"id": [PLAIN, RUN, "absent"]}, [RUN, PLAIN]),
        ({"body": "upper"}, []),
        ({"max_speed": 0.2}, [THROW]),
        ({"min_speed": 0.5, "in_place": False, "labelled": True}, [WALK, RUN]),
        ({"in_place": True}, []),
    ],
)
def test_a_filter(http, query, expected):
    assert clip_ids(http, **query) == ok(http.get("/v1/clip-ids", params=query))["ids"] == expected


@pytest.mark.parametrize(
    ("sort", "expected"),
    [
        ("id", [WALK, RUN, THROW, PLAIN]),
        ("name", [THROW, RUN, WALK, PLAIN]),
        ("duration", [THROW, PLAIN, RUN, WALK]),
        ("added", [PLAIN, WALK, RUN, THROW]),
    ],
)
def test_pages_follow_the_order(http, sort, expected):
    for order, wanted in (("asc", expected), ("desc", expected[::-1])):
        found, query = [], {"sort": sort, "order": order, "limit": 1}
        for _ in wanted:
            page = ok(http.get("/v1/clips", params=query))
            found.append(page["items"][0]["id"])
            query["cursor"] = page["next_cursor"]
        assert (found, query["cursor"], page["total"]) == (wanted, None, 4)


def test_a_filter_that_cannot_be_meant_is_refused(http):
    by_name = ok(http.get("/v1/clips?sort=name&limit=1"))["next_cursor"]
    assert "same sort" in problem(http.get("/v1/clips", params={"sort": "duration", "cursor": by_name}), 422)
    assert "swap" in problem(http.get("/v1/clips?min_duration=3&max_duration=1"), 422)
    assert "2025-03-31" in problem(http.get("/v1/clips?added_after=2024"), 422)


def test_facets_name_what_there_is_to_filter_by(http):
    facets = ok(http.get("/v1/facets"))
    counts = {name: {row["name"]: row["count"] for row in rows} for name, rows in facets.items()}
    assert counts["folders"] == {"day 1": 2, "day 1/a": 1, "day 1b": 1}
    assert counts["formats"] == {"bvh": 1, "npz": 3}
    assert {"name": "take", "count": 1, "values": [{"name": "7", "count": 1}]} in facets["metadata"]
