import pytest
from playwright.sync_api import expect

from tests.servers import clip_bytes, ok, put
from tests.web.actions import button

KINDS = ("walk", "jump", "wave")


@pytest.fixture
def nameless(server):
    for kind in KINDS:
        for seed in range(5):
            ok(put(server.http, f"{kind}{seed}", clip_bytes(kind, seed), name=f"{kind}{seed}"))
    return server


def labels(server):
    return {clip["id"]: clip["label"] for clip in ok(server.http.get("/v1/clips"))["items"] if clip["label"]}


def names(page):
    return page.locator(".card h3").all_inner_texts()


def test_the_review_works_by_keyboard_and_the_map_by_lasso(nameless, visit):
    page = visit(nameless, "review", refusals=[404])
    expect(page.get_by_role("combobox", name="Label")).to_be_focused()
    first = names(page)
    page.keyboard.type("<b>one</b>")
    for key in ("Escape", "ArrowRight", "Space", "a"):
        page.keyboard.press(key)
    expect(page.locator(".review-head")).to_contain_text(f"{16 - len(first)} clips of 15")
    assert labels(nameless) == {name: "<b>one</b>" for name in first if name != first[1]}
    page.keyboard.press("Control+z")
    expect(page.locator(".review-head")).to_contain_text("15 clips of 15")

    ok(nameless.http.patch("/v1/clips", json={"ids": ["jump0", "jump1"], "label": "leap"}))
    page.reload()
    expect(page.get_by_role("heading", name="Are these “leap”?")).to_be_visible()
    assert sorted(names(page)) == ["jump2", "jump3", "jump4"]
    page.keyboard.press("r")
    expect(page.get_by_role("heading", name="What are these?")).to_be_visible()

    page.get_by_role("link", name="Map", exact=True).click()
    box = page.locator(".map-picture > canvas").bounding_box()
    spots = {
        clip["clip_id"]: (
            box["x"] + 36 + clip["x"] * (box["width"] - 72),
            box["y"] + 36 + clip["y"] * (box["height"] - 72),
        )
        for clip in ok(nameless.http.get("/v1/map"))["clips"]
    }
    page.mouse.move(*spots["wave0"])
    expect(page.locator(".map-peek")).to_contain_text("wave0")
    expect(page.locator(".map-peek .thumbnail")).to_have_attribute("data-state", "shown")
    xs, ys = zip(*(spots[f"wave{seed}"] for seed in range(5)), strict=True)
    left, top, right, bottom = min(xs) - 9, min(ys) - 9, max(xs) + 9, max(ys) + 9
    page.mouse.move(left, top)
    page.mouse.down()
    for corner in ((right, top), (right, bottom), (left, bottom)):
        page.mouse.move(*corner)
    page.mouse.up()
    assert names(page) == [f"wave{seed}" for seed in range(5)]
    page.keyboard.press("l")
    page.get_by_role("dialog").get_by_role("combobox").fill("hello")
    page.keyboard.press("Enter")
    expect(page.locator(".map-legend")).to_contain_text("hello")
    assert labels(nameless) == {"jump0": "leap", "jump1": "leap"} | {f"wave{seed}": "hello" for seed in range(5)}

    group = page.get_by_role("list", name="Groups").get_by_role("button").first
    group.press("Enter")
    expect(page.locator(".card h3 a").first).to_be_focused()
    page.keyboard.press("Escape")
    expect(group).to_be_focused()


def test_one_of_a_group_of_duplicates_is_kept(server, visit):
    for clip_id, action in {"kick": "kick", "kick copy": "kick", "walk": "walk"}.items():
        ok(put(server.http, clip_id, clip_bytes(action), name=clip_id))
    page = visit(server, "duplicates")
    button(page, "Find duplicates").click()
    expect(page.locator(".copies .card h3")).to_have_text(["kick", "kick copy"])
    button(page, "Keep this one: kick copy").click()
    expect(page.get_by_role("heading", name="No duplicates")).to_be_visible()
    assert [clip["id"] for clip in ok(server.http.get("/v1/clips"))["items"]] == ["kick copy", "walk"]
    assert "kick" in [mark["id"] for mark in ok(server.http.get("/v1/kept-out"))["items"]]
    button(page, "Undo").click()
    expect(page.locator(".copies .card")).to_have_count(2)
