"""The routes for words, and an upgrade that computes its vectors in the background."""

import gzip
import subprocess
from pathlib import Path

import psycopg

from tests.servers import Server, clip_bytes, clip_path, eventually, job_result, ok, postgres_program, problem, put


def test_words_describe_and_refine_over_http(server):
    for number, action in enumerate(["walk", "wave", "run"] * 4):
        ok(put(server.http, f"take{number}", clip_bytes(action, number), label="squat" * (number == 0)))
    waves = {f"take{number}" for number in (1, 4, 7, 10)}
    found = ok(server.http.get("/v1/search/text", params={"text": "waevs a hand", "k": 4}))
    assert {result["clip_id"] for result in found["results"]} == waves
    assert found["warnings"] == ["'waevs' was read as 'waves'."]

    stored = ok(server.http.get(clip_path("take2", "/describe")))
    assert stored == ok(server.http.post("/v1/describe", files={"file": ("a.npz", clip_bytes("run", 2))}))
    assert stored["phrases"][0]["text"].startswith(("run", "jog", "sprint"))
    marks = {"like": [{"clip_id": "take1"}, {"text": "waves"}], "unlike": [{"clip_id": "take0"}], "k": 3}
    refined = ok(server.http.post("/v1/search/refine", json=marks))["results"]
    assert {result["clip_id"] for result in refined} == waves - {"take1"}

    model = job_result(server.http, server.http.post("/v1/models", json={"method": "learned", "activate": True}))
    assert "nothing measures" in str(model)
    similar = ok(server.http.get(clip_path("take1", "/similar"), params={"k": 3}))
    assert similar["model"] != "default" and {result["clip_id"] for result in similar["results"]} == waves - {"take1"}


def test_bad_words_and_parts_are_refused(server):
    for text in "", " ", "a" * 301, "a\x00":
        assert "text" in problem(server.http.get("/v1/search/text", params={"text": text}), 422)
    for part in {}, {"clip_id": "a", "text": "walks"}, {"text": "walks", "start": 1}:
        assert "text" in problem(server.http.post("/v1/search/refine", json={"like": [part]}), 422)
    problem(server.http.get(clip_path("absent", "/describe")), 404)


def test_search_by_example_goes_on_while_an_upgrade_computes_vectors(folder, database_url):
    dump = gzip.decompress((Path(__file__).parents[1] / "stored/format_1/database.sql.gz").read_bytes())
    load = [postgres_program("psql"), "--quiet", "--no-psqlrc", "--set", "ON_ERROR_STOP=1", database_url]
    subprocess.run(load, input=dump, check=True, stdout=subprocess.DEVNULL)
    with psycopg.connect(database_url, autocommit=True) as database:
        database.execute("UPDATE clips SET frames = 15000 WHERE id = 'squat #3'")  # by its record, a large library
        database.execute(
            """CREATE FUNCTION held() RETURNS trigger LANGUAGE plpgsql AS
                'BEGIN PERFORM pg_advisory_xact_lock_shared(7); RETURN NEW; END';
            CREATE TRIGGER held BEFORE INSERT ON spaces FOR EACH ROW
                WHEN (NEW.variant = 'words') EXECUTE FUNCTION held();
            SELECT pg_advisory_lock(7)"""
        )
        with Server(folder, "--database-url", database_url) as server:

            def by_words():
                return server.http.get("/v1/search/text", params={"text": "squats"})

            before = ok(server.http.get(clip_path("walk #1", "/similar")))["results"][0]
            assert "0% are done" in problem(by_words(), 503, "vectors_pending")
            database.execute("SELECT pg_advisory_unlock(7)")
            eventually(lambda: by_words().is_success)
            assert len(ok(by_words())["results"]) == 8
            assert ok(server.http.get(clip_path("walk #1", "/similar")))["results"][0]["clip_id"] == before["clip_id"]
        assert database.execute(
            "SELECT count(*) FROM spaces WHERE method = 'learned' AND encoder LIKE '%/1'"
        ).fetchone() == (0,)
