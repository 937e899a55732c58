"""The way to the server, and its errors in plain words."""

from __future__ import annotations

import ipaddress
import json
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlencode, urlsplit

import bpy

if TYPE_CHECKING:
    import motionsearch_client as api
else:
    from . import motionsearch_client as api

FIRST_URL = json.loads(Path(__file__).with_name("server.json").read_text())["url"]  # where the zip came from


class Refusal(Exception):
    """Its text is for the user."""


def preferences() -> bpy.types.AddonPreferences:
    return bpy.context.preferences.addons[__package__].preferences


def address() -> str:
    url = preferences().url.strip().partition("#")[0].rstrip("/") or FIRST_URL  # a pasted page of the web app will do
    return url if "://" in url else f"http://{url}"


def connect() -> api.Client:
    """Nothing is sent yet, so this may run on Blender's own thread."""
    client = api.Client(address(), preferences().key, retries=0)
    if not bpy.app.online_access and not _is_this_computer(urlsplit(client.url).hostname or ""):
        raise Refusal("Blender is set to work offline. Turn on Allow Online Access in Preferences > System > Network.")
    return client


def web_page(clip_id: str, start: float, end: float) -> str:
    return f"{api.Client(address(), '').url}/#/clip?" + urlencode({"id": clip_id, "start": start, "end": end})


def explain(error: Exception) -> str | None:
    """None for an error that nobody foresaw."""
    if isinstance(error, api.RequestTimeout):
        return f"The server at {address()} takes too long to answer. Try again shortly."
    if isinstance(error, api.ConnectionFailed):
        return f"No motionsearch server answers at {address()}. Check that it is running, and the address under Server."
    if isinstance(error, api.Unauthorized):
        return "The server needs a valid key. Paste yours under Server."
    return str(error) if isinstance(error, (Refusal, api.MotionSearchError)) else None


def _is_this_computer(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
