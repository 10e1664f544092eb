"""The whole search: for tariffs, and under `joint`, for the share and the tariffs alternately."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.planning.model import Model
from dualtier.planning.search.evaluator import Effort, Evaluator, Solution
from dualtier.planning.search.genetic import GeneticSearch
from dualtier.planning.search.inter_share import OTHER_STARTS, ShareSearch, multistart

_MAX_ALTERNATIONS = 8

# If the first search for the share needs more steps than this, the share probably has several optima, as it
# does at a high aversion. The search is then repeated from other starts.
_STEPS_IF_UNIMODAL = 2

# Parts of the objective's scale that a new share gains.
_SHARE_TOLERANCE = 5e-6
_RESTART_GAIN = 5e-3


@dataclass(frozen=True)
class Start:
    tariffs: Floats
    share_is_chosen: bool = False  # the model's share was chosen with these tariffs
    local_only: bool = False  # they are polished, with no restarts


class Search:
    def __init__(self, model: Model, seed: int, start: Start | None = None) -> None:
        self.seed, self.effort = seed, Effort()
        self._local_only = bool(start and start.local_only)
        self.converged = False
        self.start_is_feasible: bool | None = None  # None until that is known
        self._model, self._start, self._rng = model, start, np.random.default_rng(seed)
        self._joint = model.scenario.market.chooses_share_jointly
        self._latest = GeneticSearch(Evaluator(model, self.effort), self._rng)
        self._kept: Solution | None = None  # the best from before the latest search for tariffs

    @property
    def incumbent(self) -> Solution | None:
        challengers = filter(None, (self._kept, self._latest.evaluator.incumbent))
        return max(challengers, key=lambda solution: solution.objective, default=None)

    @property
    def best_point(self) -> tuple[Model, Floats]:
        """The incumbent's model and tariffs, or failing one, those that came closest to feasible."""
        incumbent, evaluator = self.incumbent, self._latest.evaluator
        return (
            (incumbent.model, incumbent.tariffs)
            if incumbent
            else (evaluator.model, evaluator.encoding.decode(evaluator.best_genes))
        )

    def generations(self) -> Iterator[float]:
        """Run the search, pausing after each generation to guess at the part of it that is done."""
        first, done, genes = self._latest, 0.0, None
        if self._start:
            yield from (done for _ in self._keep_the_start(self._start))
            genes = first.evaluator.encoding.encode(self._start.tariffs)
        for _ in first.polish(genes) if self._local_only and genes is not None else first.run(genes):
            yield (done := first.done * (0.5 if self._joint else 1))
        self.converged = first.converged
        for _ in self._alternate() if self._joint else ():
            yield (done := done + (1 - done) / 120)

    def _keep_the_start(self, start: Start) -> Iterator[None]:
        if not any(self._model.menu.violations(start.tariffs)):
            if self._joint and not start.share_is_chosen:
                yield from self._with_tariffs_held(self._model, start.tariffs)
            else:
                self._latest.evaluator.try_candidate(self._latest.evaluator.encoding.encode(start.tariffs))
        self.start_is_feasible = self.incumbent is not None

    def _alternate(self) -> Iterator[None]:
        """The best plan so far is kept throughout, so the end is never worse than `per_period`'s."""
        for turn in range(_MAX_ALTERNATIONS):
            before = self._kept = self.incumbent
            shares = ShareSearch(*self.best_point, self.effort)
            first = shares.latest.solution
            yield from shares.unconstrained(_SHARE_TOLERANCE)
            for share in OTHER_STARTS if turn == 0 and shares.iterations > _STEPS_IF_UNIMODAL else ():
                model = first.model.with_inter_share(np.full_like(shares.latest.share, share))
                other = ShareSearch(model, first.tariffs, self.effort)
                yield from other.unconstrained(_SHARE_TOLERANCE)
                shares = max(shares, other, key=lambda each: each.latest.solution.objective)
            reached = min(first.objective, self._latest.evaluator.best) if before else first.objective
            gain = (shares.latest.solution.objective - reached) / first.model.objective_scale(first.objective)
            if gain > _SHARE_TOLERANCE:
                self._latest = search = GeneticSearch(Evaluator(shares.latest.model, self.effort), self._rng)
                start = search.evaluator.encoding.encode(first.tariffs)
                yield from (
                    search.run(start)
                    if gain > _RESTART_GAIN and not self._local_only
                    else search.finish(start)
                )
            if self.incumbent is before:
                if not shares.latest.feasible:  # a part of the way to the better share may still be open
                    yield from self._with_tariffs_held(*self.best_point)
                return
        self.converged = False

    def _with_tariffs_held(self, model: Model, tariffs: Floats) -> Iterator[None]:
        for shares in multistart(model, tariffs, self.effort):
            self._kept = shares.incumbent or self._kept
            yield
