import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if executable is None:
        pytest.skip("there is no Chromium to test the report in")
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    playwright.expect.set_options(timeout=15_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=executable)


@pytest.fixture
def visit(browser):
    """Opens a page, which must raise no error and ask for nothing but local files."""
    context, faults = browser.new_context(offline=True), []
    context.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
    context.on("weberror", lambda error: faults.append(error.error))

    def visit(file, width=1400, address=""):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(file.as_uri() + address)
        return page

    yield visit
    context.close()
    assert faults == []
