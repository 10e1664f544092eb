"""What a person does on the page."""

import json

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)><script>alert(1)</script>"
ALL_CHARTS_ARE_DRAWN = (
    "[...document.querySelectorAll('canvas')].map((each) => Chart.getChart(each).width > 100)"
)


def attach(box, content, name="file"):
    box.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def turn_to(page, view):
    page.locator(".bar nav a").nth(["book", "scenario", "question", "history"].index(view)).click()


def upload(page, content, name):
    page.locator("#sources .segments button").nth(1).click()
    attach(page.locator("#sources [type=file]"), content, name)


def open_scenario(page, scenario):
    upload(page, json.dumps(scenario).encode(), "scenario.json")
    expect(cell(page, "/name")).to_have_value(scenario["name"])
    expect(page.locator("#status")).to_contain_text("No faults")
    return page


def cell(page, pointer):
    return page.locator(f":is(input, select)[data-pointer='{pointer}']")


def type_in(box, text):
    box.fill(text)
    box.blur()


def paste(box, rows):
    """Through the real clipboard, as Excel fills it."""
    text = "".join("\t".join(map(str, row)) + "\r\n" for row in rows)
    box.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    box.press("ControlOrMeta+V")


def download(button):
    with button.page.expect_download() as started:
        button.click()
    return started.value.path().read_bytes()


def draft(page):
    """The scenario as the page would hand it over."""
    return json.loads(download(page.locator(".downloads button").last))


def run(button):
    """The id of the job that it starts, once its report shows."""
    page, before = button.page, button.page.url
    button.click()
    expect(page).not_to_have_url(before)
    expect(page.locator(f"#outcome[data-run='{page.url.partition('#')[2]}'] .report")).to_be_visible()
    assert False not in page.evaluate(ALL_CHARTS_ARE_DRAWN)
    return page.url.partition("#")[2]


def find_plan(page):
    return run(page.locator(".status-bar .main"))


def ask(page, kind):
    page.locator("#kind").select_option(kind)
    return run(page.locator("#run"))


def sent(service, job_id):
    """The scenario that the service was given for a job."""
    return service.http.get(f"/v1/scenarios/{service.job(job_id)['scenario_id']}").json()["scenario"]
