"""schemathesis makes requests from the API's own description. None may get a 500."""

import subprocess
import sys

from tests.servers import Server, clip_bytes, ok, put

# Real ids among the made-up ones, so that requests get past "not found".
CONFIG = """
[dictionaries.clips]
values = ["walk", "run"]

[parameters]
"path.id" = { dictionary = "clips", probability = 0.6 }
"""


def test_no_generated_request_gets_a_server_error(folder):
    (folder / "schemathesis.toml").write_text(CONFIG)
    with Server(folder, "--no-worker") as server:
        for action in ("walk", "run"):
            ok(put(server.http, action, clip_bytes(action), label=action))
        checks = "not_a_server_error,response_schema_conformance,content_type_conformance,status_code_conformance"
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json", "--checks", checks]
        command += ["--phases", "coverage,fuzzing", "--max-examples", "12", "--seed", "1"]
        command += ["--exclude-operation-id-regex", "^(delete_clips?|empty_trash)$", "--suppress-health-check", "all"]
        command += ["--generation-database", "none"]
        ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert ran.returncode == 0, ran.stdout[-6000:] + ran.stderr[-2000:]
    assert "generated" in ran.stdout
