import json

import pytest
from playwright.sync_api import expect

import dualtier
from dualtier.scenario.labels import FIELDS
from tests.support.cases import case
from tests.web.acting import attach, cell, draft, open_scenario, paste, type_in, upload

OFFERS = "/market/contracts"
HOURLY = [300 + hour for hour in range(24)]


def month(**changes):
    return dualtier.example("month") | changes


@pytest.fixture
def editing(embedded, visit):
    return lambda scenario, **how: open_scenario(visit(embedded.url, **how), scenario)


def test_an_edit_changes_its_own_field_and_no_other(editing):
    scenario = case("tiny")
    page = editing(scenario)
    type_in(cell(page, "/risk/aversion"), "２．５")
    type_in(cell(page, "/market/max_contract_share"), "85")
    type_in(cell(page, "/retail/catalog_price"), "1,234.5")
    edits = {"/risk/aversion": 2.5, "/market/max_contract_share": 0.85, "/retail/catalog_price": 1234.5}
    assert draft(page) == case("tiny", edits)

    for _ in edits:
        page.get_by_role("button", name="Undo").click()
    assert draft(page) == scenario


def test_every_field_of_a_scenario_has_a_control(editing):
    page = editing(month(subsidy=case("tiny")["subsidy"]))
    for _ in range(2):
        page.get_by_text("All columns").first.click()
    pointers = "[...document.querySelectorAll('[data-pointer]')].map((each) => each.dataset.pointer)"
    shown = set(page.evaluate(pointers))
    cell(page, "/retail/choice/model").select_option("relative")
    expect(cell(page, "/retail/choice/scale")).to_be_visible()
    shown |= set(page.evaluate(pointers))

    leaves = {each for each in FIELDS if not any(other.startswith(f"{each}/") for other in FIELDS)}
    wanted = {
        each.replace("*", "0") for each in leaves if not each.startswith(("/retail/bounds", "/assumed"))
    }
    assert wanted - shown == set()
    assert "/retail/bounds/time_of_use/discounts/peak/max" in shown


def test_tables_take_a_paste_with_series_in_it(editing):
    page = editing(month())
    paste(
        cell(page, f"{OFFERS}/4/name"),
        [["flat", "Intra-provincial", "1,350.5", "是", "", 40], ["hourly", "inter", *HOURLY, "FALSE", 2, 9]],
    )
    paste(cell(page, f"{OFFERS}/0/base_price"), [[price] for price in HOURLY])
    paste(
        cell(page, "/market/held_contracts/0/name"),
        [
            [
                "Contract price (CNY/MWh)",
                "name",
                "Volume per period",
                *(f"{hour}:00" for hour in range(1, 24)),
            ],
            [347, "annual", *range(24)],
            [360.5, "monthly", 3],
        ],
    )
    paste(cell(page, "/customers/0/weights/price"), [["70%", 0.2, "10%"]])
    expect(page.locator("#status")).to_contain_text("No faults")

    market, first = (pasted := draft(page))["market"], pasted["customers"][0]
    assert market["contracts"][0]["base_price"] == HOURLY
    assert market["contracts"][4:] == [
        {"name": "flat", "tier": "intra", "base_price": 1350.5, "fixed_shape": True, "max_volume": 40},
        {"name": "hourly", "tier": "inter", "base_price": HOURLY, "fixed_shape": False}
        | {"min_volume": 2, "max_volume": 9},
    ]
    assert market["held_contracts"] == [
        {"name": "annual", "volume": [*range(24)], "price": 347},
        {"name": "monthly", "volume": 3, "price": 360.5},
    ]
    assert first["weights"] == {"price": 0.7, "risk": 0.2, "comfort": 0.1}


def test_a_paste_that_does_not_fit_is_refused_whole(editing):
    page = editing(month())
    paste(cell(page, "/market/held_contracts/0/name"), [["fits", 1, 300], ["a day short", *range(23), "x"]])
    expect(page.get_by_text("Nothing was pasted: a row has more cells")).to_be_visible()
    paste(cell(page, f"{OFFERS}/0/name"), [["Name", "Base price", "Seller"], ["one", 300, "a plant"]])
    expect(page.get_by_text("no column is called “Seller”")).to_be_visible()
    assert draft(page) == month()


def test_a_series_is_edited_period_by_period_and_a_history_only_on_its_own_days(editing):
    page, dates = editing(month()), month()["market"]["dates"]
    page.locator(".list-cell", has=cell(page, f"{OFFERS}/0/base_price")).get_by_role("button").click()
    page.get_by_label("18:00").fill("500")
    page.get_by_role("button", name="OK", exact=True).click()

    page.locator(".list-cell", has=cell(page, "/customers/0/load_history")).get_by_role("button").click()
    for days in (dates[::-1], dates):
        page.locator("dialog textarea").fill("\n".join(day + "\t2" * 24 for day in days))
        page.get_by_role("button", name="OK", exact=True).click()
        if days != dates:
            expect(page.locator("dialog")).to_contain_text(f"Line 1 is for {dates[-1]}")
    edited, flat = draft(page), month()["market"]["contracts"][0]["base_price"]
    assert edited["market"]["contracts"][0]["base_price"] == [flat] * 18 + [500] + [flat] * 5
    assert edited["customers"][0]["load_history"] == [[2] * 24] * len(dates)


def test_faults_stand_beside_their_cells_until_they_are_mended(editing):
    page = editing(month())
    type_in(cell(page, f"{OFFERS}/1/max_volume"), "lots")
    type_in(cell(page, "/risk/aversion"), "-1")
    row = page.locator("tbody", has=cell(page, f"{OFFERS}/1/max_volume"))
    expect(row).to_contain_text("“evening block”")
    expect(page.locator(".field", has=cell(page, "/risk/aversion"))).to_contain_text("-1 is negative")
    expect(page.locator("[aria-invalid=true]")).to_have_count(2)
    expect(page.locator(".status-bar .main")).to_be_disabled()

    page.locator("#status button").click()
    expect(cell(page, f"{OFFERS}/1/max_volume")).to_be_focused()
    type_in(cell(page, f"{OFFERS}/1/max_volume"), "")
    type_in(cell(page, "/risk/aversion"), "1")
    expect(page.locator("#status")).to_contain_text("No faults")


def test_overtyping_clears_the_mark_of_that_value_alone(editing):
    page = editing(
        month(assumed=["/market/held_contracts", f"{OFFERS}/2/base_price", "/month/fees", "/risk"])
    )
    expect(cell(page, "/market/held_contracts/0/price")).to_have_attribute("data-assumed", "true")
    type_in(cell(page, "/market/held_contracts/0/price"), "350")
    type_in(cell(page, "/month/fees"), "9")
    page.get_by_label("monthly baseload: Delete").click()
    page.get_by_role("region", name="Risk and subsidy").get_by_text("They are right as they are").click()
    assert draft(page)["assumed"] == ["/market/held_contracts/0/volume", f"{OFFERS}/1/base_price"]


def test_bands_are_clock_times_and_take_their_order_and_limits_with_them(editing):
    scenario = month()
    scenario["retail"]["bounds"] = {"time_of_use": {"discounts": {"peak": {"min": -90, "max": 0}}}}
    page = editing(scenario)
    type_in(page.get_by_label("peak: Band"), "a/b")
    type_in(page.get_by_label("valley: Hours"), "8:30-9")
    expect(page.get_by_text("in steps of 60 minutes")).to_be_visible()
    type_in(page.get_by_label("valley: Hours"), "22:00－06:00")
    expect(page.get_by_text("These hours have no band yet: 10:00-15:00.")).to_be_visible()
    type_in(page.get_by_label("New row: Band"), "noon")
    type_in(page.get_by_label("New row: Hours", exact=True), "10-15")
    expect(page.locator("#status")).to_contain_text("No faults")

    retail = draft(page)["retail"]
    spans = [("valley", 6), ("flat", 4), ("noon", 5), ("flat", 2), ("a/b", 5), ("valley", 2)]
    assert retail["bands"] == [band for band, hours in spans for _ in range(hours)]
    assert retail["band_order"] == ["valley", "flat", "a/b"]
    assert retail["bounds"] == {"time_of_use": {"discounts": {"a/b": {"min": -90, "max": 0}}}}


def test_the_menu_the_rival_and_the_months_rules_are_edited(editing):
    page = editing(month())
    page.get_by_label("Floor and cap", exact=True).check()
    page.get_by_text("Limits on single tariffs", exact=True).click()
    type_in(cell(page, "/retail/bounds/capped/cap/min"), "400")
    expect(page.locator("#status")).to_contain_text("is missing")
    type_in(cell(page, "/retail/bounds/capped/cap/max"), "420")
    type_in(cell(page, "/retail/choice/rival_price"), "390")
    for field in ("threshold", "share"):
        type_in(cell(page, f"/month/margin_refund/{field}"), "")
    expect(page.locator("#status")).to_contain_text("No faults")

    edited = draft(page)
    assert edited["retail"]["bounds"] == {"capped": {"cap": {"min": 400, "max": 420}}}
    assert edited["retail"]["choice"] == month()["retail"]["choice"] | {"rival_price": 390}
    assert month()["month"].keys() - edited["month"].keys() == {"margin_refund"}


def test_a_scenario_too_large_for_local_storage_survives_a_reload(editing):
    scenario = month()
    history = [[1 + (day + hour) / 7 for hour in range(24)] for day in range(360)]
    scenario["market"] = {"intra_spot_price": [HOURLY] * 360}
    first = scenario["customers"][0]
    scenario["customers"] = [first | {"name": f"class {n}", "load_history": history} for n in range(40)]
    assert len(json.dumps(scenario)) > 5 * 2**20
    page = editing(scenario)
    type_in(cell(page, "/name"), "kept")
    page.reload()
    assert draft(page) == scenario | {"name": "kept"}


def test_yaml_is_read_and_a_file_that_it_names_is_explained(embedded, visit):
    page = visit(embedded.url)
    upload(page, b"# JSON is YAML too\n" + json.dumps(case("tiny")).encode(), "tiny.yaml")
    assert draft(page) == case("tiny")

    referring = case("tiny", {"/market/intra_spot_price": {"file": "prices.csv"}})
    attach(page.locator("#sources [type=file]"), json.dumps(referring).encode(), "desk.yaml")
    expect(page.locator("#sources .grave")).to_contain_text("prices.csv")
    assert draft(page) == case("tiny")


def test_offers_are_pasted_as_just_a_name_and_a_price(editing):
    page = editing(month())
    paste(cell(page, f"{OFFERS}/4/name"), [["year", 330], ["hourly", *HOURLY]])
    assert draft(page)["market"]["contracts"][4:] == [
        {"name": "year", "tier": "intra", "base_price": 330},
        {"name": "hourly", "tier": "intra", "base_price": HOURLY},
    ]


def test_a_traders_own_headings_are_not_taken_for_a_row(editing):
    page = editing(month())
    paste(cell(page, f"{OFFERS}/4/name"), [["Offer name", "Cost"], ["year", 330]])
    expect(page.locator(".grave", has_text="no column is called “Cost”")).to_contain_text("Base price")
    assert draft(page) == month()
    paste(cell(page, f"{OFFERS}/4/name"), [["Base price", "Offer name"], [330, "year"]])
    assert draft(page)["market"]["contracts"][4:] == [{"name": "year", "tier": "intra", "base_price": 330}]


def test_a_fault_lists_a_cells_choices_by_their_titles(editing):
    page = editing(month())
    paste(cell(page, f"{OFFERS}/4/name"), [["year", "abroad", 330]])
    expect(page.locator("#status")).to_contain_text("Inter-provincial")
