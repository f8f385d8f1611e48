"""Fixtures that open the report and the viewer in a real browser."""

import shutil
import threading

import pytest

from cuelift.viewer.server import Server


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if executable is None:
        pytest.skip("there is no Chromium to test the pages in")
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    playwright.expect.set_options(timeout=15_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=executable)


@pytest.fixture
def visit(browser):
    """Opens a report's file or a viewer's address. The page must raise no error, and ask for nothing from elsewhere."""
    context, faults, allowed = browser.new_context(), [], ["data:", "blob:"]
    context.on("request", lambda request: request.url.startswith(tuple(allowed)) or faults.append(request.url))
    context.on("weberror", lambda error: faults.append(error.error))

    def visit(place, width=1400, address="", height=900):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        allowed.append(place if isinstance(place, str) else "file:")
        page.goto((place if isinstance(place, str) else place.as_uri()) + address)
        return page

    yield visit
    context.close()
    assert faults == []


@pytest.fixture
def serve():
    """Starts the viewer of a store, and gives its address."""
    running = []

    def serve(store):
        server = Server(store, port=0)
        running.append((server, threading.Thread(target=server.run)))
        running[-1][1].start()
        return server.address

    yield serve
    for server, thread in running:
        server.stop()
        thread.join()
