import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.deployment import SABOTEUR, Deployment

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    """One for each file, because the page shows every run that the service has."""
    with Deployment(tmp_path_factory.mktemp("data"), PYTHONPATH=SABOTEUR) as deployment:
        yield deployment.up(workers=2)


@pytest.fixture(scope="module")
def browser():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not found:
        pytest.skip("The page's tests need Chromium or Chrome on the PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if it logs an error, opens a dialog, or asks another host for anything."""
    contexts, troubles = [], []

    def opened(url, refusals=(), locale="en-GB"):
        def logged(message):
            # The browser itself logs each answer in the 400s, even one that the page expects and explains.
            if message.type == "error" and not any(
                f"status of {status}" in message.text for status in refusals
            ):
                troubles.append(message.text)

        def routed(route):
            if route.request.url.startswith(url):
                route.continue_()
            else:
                troubles.append(route.request.url)
                route.abort()

        contexts.append(browser.new_context(locale=locale, permissions=["clipboard-read", "clipboard-write"]))
        page = contexts[-1].new_page()
        page.on("console", logged)
        page.on("pageerror", lambda error: troubles.append(str(error)))
        page.on("dialog", lambda dialog: (troubles.append("a dialog"), dialog.dismiss()))
        page.route("http*://**", routed)
        page.goto(url)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert troubles == []
