"""Made-up books that use every field, drawn from a seed. They have prices up to 2026-05-12."""

import numpy as np

from tests.support.textbook_book import dates_from

MONTHS = ["2026-05", "2026-06"]
_FOLLOWED = [
    market + mean for market in ("real_time", "day_ahead") for mean in ("", "_by_period", "_monthly")
]


class RandomBook:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.periods = self.one_of(1, 2, 3)
        self.book = self._book()

    def one_of(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def some_of(self, **fields):
        return {name: value for name, value in fields.items() if self.rng.random() < 0.6}

    def row(self, low, high):
        return self.rng.uniform(low, high, self.periods).round(2).tolist()

    def series(self, first, last, low, high, gaps=0.1):
        return {
            day: self.row(low, high)
            for day in dates_from(first, last)
            if day in (first, last) or self.rng.random() >= gaps
        }

    def formula(self, level=320, indices=("adder", "market")):
        name, weight = self.one_of(*_FOLLOWED, *indices), self.one_of(1, 0.4, -0.3) * level / 320
        rest = level - weight * (12 if name == "adder" else 300)
        linked = {"fixed": self.one_of(rest, self.row(rest - 9, rest + 9)), "follows": {name: weight}}
        return self.one_of(
            level,
            self.row(0.7 * level, 1.3 * level),
            linked,
            linked,
            linked | self.some_of(min=0.9 * level, max=1.1 * level),
        )

    def profile(self, start, end):
        weights = self.some_of(saturday=0.8, sunday=0, holiday=0.5)
        return {"start": start, "end": end} | self.some_of(shape=self.row(0.1, 2), day_weights=weights)

    def options(self, paths=6):
        """Of a position."""
        dates = dates_from("2026-05-01", "2026-06-30")
        size = paths, len(dates), self.periods
        level = self.rng.normal(300, 50, (paths, 1, self.periods))
        return {
            "first_month": MONTHS[0],
            "cover_until": self.one_of(*MONTHS),
            "paths": {
                "dates": dates,
                "real_time_price": self.rng.normal(level, 80, size).tolist(),
                "day_ahead_price": self.rng.normal(level, 40, size).tolist(),
                "load_factor": self.rng.normal(level / 1000 + 0.7, 0.1, size).tolist(),
            },
            "load": {key: self.series(dates[0], dates[-1], -1, 12, gaps=0) for key in self.book["customers"]},
        }

    def trading(self):
        """The further options of a hedge."""
        spans = [("2026-05-15", "2026-05-31"), ("2026-06-01", "2026-06-30"), ("2026-05-20", "2026-06-10")]
        offers = {}
        for number in range(self.one_of(1, 3, 5)):
            both = {"buy_price": self.rng.uniform(300, 325), "sell_price": self.rng.uniform(280, 300)}
            prices = self.some_of(**both) or both
            offers[f"offer {number}"] = (
                self.profile(*self.one_of(*spans)) | prices | self.some_of(max_buy=333.3, max_sell=77.7)
            )
        return {"offers": offers} | self.some_of(
            max_position=self.one_of(0.9, 2), max_sale=0.4, min_cover=self.one_of(0, 0.5)
        )

    def _terms(self, **dates):
        return dates | {"price": self.formula()} | self.some_of(cap=self.one_of(False, self.formula(325)))

    def _cover(self):
        return {
            "contract_price": self.formula(300),
            "over": self.one_of("month", "ten_days", "day"),
        } | self.some_of(
            spot_price=self.formula(300),
            min=0.8,
            max=1.1,
            multiple=1.3,
            short_factor=1.1,
            long_factor=0.9,
            by_period=True,
        )

    def _book(self):
        terms = {
            "steady": [self._terms()],
            "renews": [
                self._terms(start="2026-05-06"),
                self._terms(end=self.one_of("2026-04-25", "2026-05-05")),
            ],
            "joins": [self._terms(start=self.one_of("2026-04-28", "2026-06-10"))],
            "solar": [self._terms(end=self.one_of("2026-04-30", "2026-06-20"))],
        }
        volume = self.series("2026-04-25", "2026-05-25", -3, 8, gaps=0.3)
        trades = self.some_of(
            annual=self.profile("2026-01-01", "2026-12-31")
            | {
                "energy": self.one_of(2000, 5000) * self.periods,
                "price": self.row(280, 330),
                "group": "annual",
            },
            sold=self.profile("2026-05-01", "2026-06-15") | {"energy": -60, "price": 310},
            curve={"volume": volume, "price": {day: self.row(250, 350) for day in volume}},
        )
        return {
            "name": "Made up at random",
            "real_time_price": self.series("2026-04-15", "2026-05-12", -50, 650),
            "indices": {
                "adder": {"months": {"2026-04": 12}, "otherwise": self.formula(12, indices=())},
                "market": {"months": {"2026-03": 290, "2026-05": self.row(280, 330)}},
            },
            "customers": {
                key: {
                    "meter": self.series("2026-04-18", "2026-05-10", -9 if key == "solar" else 0, 9),
                    "terms": own,
                }
                for key, own in terms.items()
            },
            "trades": trades,
            "rules": self.some_of(
                reference="day_ahead",
                fees=self.formula(8),
                price_cap=self.formula(330),
                margin_refund={"threshold": self.one_of(-20, 5), "share": 0.7},
                declaration_band=0.2,
                cover=[self._cover() for _ in range(self.one_of(1, 2))],
            ),
            "risk": {"confidence": self.one_of(0.5, 0.75), "aversion": self.one_of(0, 0.5, 3)},
        } | self.some_of(
            day_ahead_price=self.series("2026-04-20", "2026-05-13", 100, 500),
            declared=self.series("2026-04-22", "2026-05-13", 0, 25),
            calendar={"2026-05-07": "holiday", "2026-05-03": "workday"},
        )
