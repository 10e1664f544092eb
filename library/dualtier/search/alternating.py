"""The whole search: for tariffs, and under the `joint` strategy, for the share and the tariffs by turns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dualtier.model import Model
from dualtier.search.evaluator import Effort, Judge, Solution
from dualtier.search.genetic import GeneticSearch
from dualtier.search.inter_share import OTHER_STARTS, ShareSearch, best_within_the_rules
from dualtier.shapes import Floats

_MOST_TURNS = 8

# At a high aversion the share has several optima. A climb that winds is the sign of that, and is then
# repeated from other starts.
_STRAIGHT_THERE = 2

# Parts of the stake that a new share gains.
_WORTH_A_TURN = 5e-6
_WORTH_NEW_ISLANDS = 5e-3


@dataclass(frozen=True)
class Start:
    tariffs: Floats
    share_is_chosen: bool = False  # the model's share was chosen with these tariffs
    only_nearby: bool = False  # they are polished, and no islands are founded


class Search:
    def __init__(self, model: Model, seed: int, start: Start | None = None) -> None:
        self.seed, self.effort = seed, Effort()
        self._only_nearby = bool(start and start.only_nearby)
        self.converged = False
        self.start_is_feasible: bool | None = None  # None until that is known
        self._model, self._start, self._rng = model, start, np.random.default_rng(seed)
        self._joint = model.scenario.market.chooses_share_jointly
        self._latest = GeneticSearch(Judge(model, self.effort), self._rng)
        self._kept: Solution | None = None  # the best from before the latest search for tariffs

    @property
    def champion(self) -> Solution | None:
        rivals = filter(None, (self._kept, self._latest.judge.champion))
        return max(rivals, key=lambda solution: solution.objective, default=None)

    @property
    def favourite(self) -> tuple[Model, Floats]:
        """The champion's model and tariffs, or failing one, those that came closest to feasible."""
        champion, judge = self.champion, self._latest.judge
        return (
            (champion.model, champion.tariffs)
            if champion
            else (judge.model, judge.genome.tariffs(judge.favourite))
        )

    def generations(self) -> Iterator[float]:
        """Run the search, pausing after each generation to guess at the part of it that is done."""
        first, done, genes = self._latest, 0.0, None
        if self._start:
            yield from (done for _ in self._keep_the_start(self._start))
            genes = first.judge.genome.genes(self._start.tariffs)
        for _ in first.polish(genes) if self._only_nearby and genes is not None else first.run(genes):
            yield (done := first.done * (0.5 if self._joint else 1))
        self.converged = first.converged
        for _ in self._by_turns() if self._joint else ():
            yield (done := done + (1 - done) / 120)

    def _keep_the_start(self, start: Start) -> Iterator[None]:
        if not any(self._model.menu.violations(start.tariffs)):
            if self._joint and not start.share_is_chosen:
                yield from self._with_tariffs_held(self._model, start.tariffs)
            else:
                self._latest.judge.consider(self._latest.judge.genome.genes(start.tariffs))
        self.start_is_feasible = self.champion is not None

    def _by_turns(self) -> Iterator[None]:
        """The best plan so far is kept throughout, so the end is never worse than `per_period`'s."""
        for turn in range(_MOST_TURNS):
            before = self._kept = self.champion
            shares = ShareSearch(*self.favourite, self.effort)
            first = shares.latest.solution
            yield from shares.heedless_of_rules(_WORTH_A_TURN)
            for share in OTHER_STARTS if turn == 0 and shares.trials > _STRAIGHT_THERE else ():
                model = first.model.with_inter_share(np.full_like(shares.latest.share, share))
                other = ShareSearch(model, first.tariffs, self.effort)
                yield from other.heedless_of_rules(_WORTH_A_TURN)
                shares = max(shares, other, key=lambda each: each.latest.solution.objective)
            reached = min(first.objective, self._latest.judge.best) if before else first.objective
            gain = (shares.latest.solution.objective - reached) / first.model.stake(first.objective)
            if gain > _WORTH_A_TURN:
                self._latest = search = GeneticSearch(Judge(shares.latest.model, self.effort), self._rng)
                start = search.judge.genome.genes(first.tariffs)
                yield from (
                    search.run(start)
                    if gain > _WORTH_NEW_ISLANDS and not self._only_nearby
                    else search.finish(start)
                )
            if self.champion is before:
                if not shares.latest.feasible:  # a part of the way to the better share may still be open
                    yield from self._with_tariffs_held(*self.favourite)
                return
        self.converged = False

    def _with_tariffs_held(self, model: Model, tariffs: Floats) -> Iterator[None]:
        for shares in best_within_the_rules(model, tariffs, self.effort):
            self._kept = shares.champion or self._kept
            yield
