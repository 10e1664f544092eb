"""The benchmark's windows are fair."""

import numpy as np

from benchmarks.walk_forward import months, read, walk


def test_a_months_scenario_is_the_same_whatever_happens_in_that_month():
    prices, meters = read(None)
    march = 31

    def doubled_later(days):
        return [*days[:march], *(2 * np.array(days[march:])).tolist()]

    series = {label: doubled_later(days) for label, days in meters.series.items()}
    other_prices = prices.model_copy(update={"values": doubled_later(prices.values)})
    other_meters = meters.model_copy(update={"values": doubled_later(meters.values), "series": series})
    (april, _), (may, _) = months(prices, meters)
    (other_april, _), (other_may, _) = months(other_prices, other_meters)
    assert april == other_april
    assert may != other_may


def test_a_window_is_settled_on_all_of_its_months_metered_load():
    prices, meters = read(None)
    april, days = next(months(prices, meters))
    assert np.isclose(walk(april, prices, meters, days).energy, np.sum(meters.values[31:61]))
