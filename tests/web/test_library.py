from playwright.sync_api import expect

from benchmarks.web import frame_rate
from tests.servers import clip_bytes, eventually, ok, put
from tests.web.actions import button, pixels, url_state


def test_words_and_labels_filter_the_grid_and_back_undoes_them(visit, demo_server):
    page = visit(demo_server)
    expect(page.locator(".card")).to_have_count(40)
    page.keyboard.press("/")
    page.keyboard.type("routine")
    expect(page.locator(".card h3")).to_have_text([f"synthetic_routine_0{number}" for number in range(1, 5)])
    page.get_by_label("Label", exact=True).select_option("kick")
    expect(page.get_by_role("heading", name="No clip matches")).to_be_visible()
    assert url_state(page) == {"q": "routine", "label": "kick"}
    page.go_back()
    expect(page.locator(".card")).to_have_count(4)
    expect(page.get_by_label("Label", exact=True)).to_have_value("")


def test_only_cards_on_screen_load(visit, demo_server):
    page = visit(demo_server, "import")
    asked = []
    page.on("request", lambda request: "/motion?" in request.url and asked.append(request.url))
    page.get_by_role("link", name="Library", exact=True).click()
    first, last = page.locator(".thumbnail").first, page.locator(".thumbnail").last
    expect(first).to_have_attribute("data-state", "shown")
    expect(last.locator("canvas")).to_have_count(0)
    assert 0 < len(asked) <= 15
    last.scroll_into_view_if_needed()
    expect(last).to_have_attribute("data-state", "shown")
    expect(first.locator("canvas")).to_have_count(0)


def test_the_card_of_a_long_take_loads_only_a_part(visit, demo_server):
    page = visit(demo_server, "import")
    with page.expect_response(lambda response: "/motion?" in response.url) as loaded:
        page.goto(f"{demo_server.url}/#/library?q=routine_04")
    whole = ok(demo_server.http.get("/v1/clips/synthetic_routine_04.bvh"))
    assert len(loaded.value.json()["positions"]) < whole["frames"] / 2


def test_scrolling_loads_more_and_back_returns_to_the_same_place(visit, server):
    data = clip_bytes(seconds=0.5)
    for number in range(65):
        ok(put(server.http, f"take {number:02}", data, name=f"take {number:02}"))
    page = visit(server)
    expect(page.locator(".card")).to_have_count(60)
    page.locator(".card").last.scroll_into_view_if_needed()
    page.get_by_role("link", name="take 64", exact=True).click()
    expect(page.get_by_role("heading", name="take 64", level=1)).to_be_visible()
    page.go_back()
    expect(page.get_by_role("link", name="take 64", exact=True)).to_be_in_viewport()


def test_reduced_motion_holds_cards_still_until_asked(visit, demo_server):
    page = visit(demo_server, "library?q=run_01")
    canvas = page.locator("[data-state=shown] canvas").first
    still = pixels(canvas)
    assert pixels(canvas) == still
    button(page, "Let previews play").click()
    assert eventually(lambda: pixels(canvas) != still)


def test_the_theme_follows_the_system_until_one_is_chosen(visit, demo_server):
    page = visit(demo_server, "library?q=run_01", color_scheme="dark")
    canvas = page.locator("[data-state=shown] canvas").first
    dark = pixels(canvas)
    button(page, "Use the light theme").click()
    assert pixels(canvas) != dark
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", "light")


def test_no_view_is_wider_than_a_phone(visit, demo_server):
    page = visit(demo_server, viewport={"width": 320, "height": 700})
    walk, run = "synthetic_walk_01.bvh", "synthetic_run_01.bvh"
    views = {
        "library": ".card",
        f"clip?id={walk}": ".score",
        f"search?clip={walk}": ".card",
        f"compare?clip={walk}&match={run}": ".plot",
        "import": ".drop-zone",
        "models": ".training",
    }
    for route, landmark in views.items():
        page.goto(f"{demo_server.url}/#/{route}")
        page.wait_for_selector(landmark)
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, route


def test_the_frame_rate_benchmark_plays_24_cards(browser, demo_server):
    result = frame_rate.run(browser, demo_server.url, seconds=0.1)
    assert (result["cards_playing"], result["library"]) == (24, "40 clips")
