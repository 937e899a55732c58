"""What a user does in the app, and what they see."""

from urllib.parse import parse_qsl

from playwright.sync_api import expect


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def choose_files(page, name, files):
    """Clicks the button `name`, and picks a folder, or files given as {name: bytes}."""
    with page.expect_file_chooser() as chooser:
        button(page, name).click()
    if isinstance(files, dict):
        files = [{"name": key, "mimeType": "application/octet-stream", "buffer": data} for key, data in files.items()]
    chooser.value.set_files(files)


def drop(page, zone, paths):
    """Drags files or folders from the disk into the window, and lets go over the zone with this heading."""
    session = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
    session.send("Input.dispatchDragEvent", {"type": "dragEnter", "x": 5, "y": 300, "data": data})
    box = page.get_by_role("heading", name=zone).bounding_box()
    for kind in ("dragOver", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": kind, "x": box["x"], "y": box["y"], "data": data})


def drag_range(page, first, last):
    """From and to shares of the timeline."""
    box = page.locator(".strip").bounding_box()
    page.mouse.move(box["x"] + first * box["width"], box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + last * box["width"], box["y"] + 10, steps=3)
    page.mouse.up()


def url_state(page):
    return dict(parse_qsl(page.url.partition("?")[2]))


def expect_results(page, answer):
    """The cards show the API's answer, in its order."""
    assert answer["results"]
    expect(page.locator(".card .distance")).to_have_text([f"distance {r['distance']:.3f}" for r in answer["results"]])
    expect(page.locator(".card h3")).to_have_text([result["name"] for result in answer["results"]])


def pixels(canvas):
    """As they are once the next frame has been drawn."""
    return canvas.evaluate(
        """async (canvas) => {
            for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
            return canvas.toDataURL();
        }"""
    )
