"""Footage to a flow problem for each colour. The cue ball's is solved first, as it is what sets the others moving."""

from collections.abc import Callable, Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.values import Game
from cuelift.identity.decision import Decision
from cuelift.tracking.endings import Endings, birth_costs, spot_costs
from cuelift.tracking.fixes import Fix
from cuelift.tracking.footage import Coverage, Footage
from cuelift.tracking.forecast import Forecast
from cuelift.tracking.hitters import Starts, hit_costs, strike_costs, unseen_hit_costs
from cuelift.tracking.layer import Layer, Prices
from cuelift.tracking.looks import BEING_THERE
from cuelift.tracking.model import Model
from cuelift.tracking.tracklets import Tracklet
from cuelift.tracking.transitions import Transitions

FETCHING_S = 2.0  # the least that a referee takes to bring a ball back
_ABSENCE = np.array([8.0, 0.0, *[3.0] * 6])  # the cost of each colour's being absent; the number of reds is open
_PARTIAL_ABSENCE = 0.3  # the share of that if the whole table is never shown
_NOT_NAMED = 3.0  # for beginning the cue ball at a tracklet that the single-picture decision does not name so
_SEEN_TWICE = 3  # reds beyond the inventory, since a low camera can see more in a pack than there are
# A ball that is first seen rolling later than this was set moving out of sight. The cue ball is found sooner.
_FIRST_SIGHT_S, _CUE_BALL_S = 0.3, 0.1

Decide = Callable[[Floats], Decision]  # names the things in one picture from their identity costs


def absence_costs(footage: Footage) -> Floats:
    return np.asarray(_ABSENCE * (1 if footage.shows_all else _PARTIAL_ABSENCE))


class Graph:
    """`by_cue_ball` is the cost of the cue ball's hitting each tracklet's ball in each of the coverage's slots."""

    def __init__(
        self, game: Game, model: Model, decide: Decide, footage: Footage, tracklets: Sequence[Tracklet], costs: Floats
    ) -> None:
        self._game, self._decide, self._footage, self._tracklets, self._costs = game, decide, footage, tracklets, costs
        self.coverage = Coverage(game.table, footage)
        self._forecast = forecast = Forecast(game.table, model, tracklets, self.coverage)
        self._is_remembered = np.array([it.slot is not None for it in tracklets])
        self._endings = Endings(forecast)
        possible = np.isfinite(costs).astype(np.float32)
        self._moves = Transitions(forecast, (possible @ possible.T > 0) & ~self._is_remembered, self._endings.rattle)

        (white,) = self.layers = self._layers([WHITE], strike_costs(forecast), ())
        steps = [step for history in white.histories(white.best) for step in history.steps]
        own = np.array(sorted(white.used(white.best)), np.intp)
        seen = hit_costs(forecast, own, np.zeros(len(own)), looks_back=True)
        self.by_cue_ball: Floats = np.minimum(seen, unseen_hit_costs(forecast, steps))
        others = np.setdiff1d(np.flatnonzero(forecast.moves), own)
        doubts = np.maximum(costs[others].min(axis=1) + 2 * BEING_THERE, 0)
        by_others = hit_costs(forecast, others, doubts, looks_back=False)
        fixes = sorted((fix for step in steps if step.later for fix in step.later.fixes), key=lambda fix: fix.t)
        self.layers += self._layers(range(RED, len(COLOURS)), np.minimum(self.by_cue_ball, by_others), fixes)

    def _layers(self, slots: Sequence[int], cause_costs: Floats, cue_ball: Sequence[Fix]) -> list[Layer]:
        forecast, moves, model, footage = self._forecast, self._moves, self._forecast.model, self._footage
        starts = Starts(forecast, cause_costs)
        hit, ending = moves.aided(starts), self._endings.given(starts, slots[0], cue_ball)
        was_fetched = forecast.heads.t[moves.later] - forecast.tails.t[moves.earlier] > FETCHING_S
        layers = []
        for slot in slots:
            spotted, costs = spot_costs(forecast, slot), self._costs[:, slot]
            births = birth_costs(forecast, spotted, knows_table=footage.knows_table)
            unseen_start = model.strike if slot == WHITE else 2 * model.unseen_hit
            first_sight_s = _CUE_BALL_S if slot == WHITE else _FIRST_SIGHT_S
            births += unseen_start * forecast.moves * (forecast.heads.t > footage.start_s + first_sight_s)
            if slot == WHITE and not np.isfinite(costs[self._is_remembered]).any():
                births += self._naming_costs()
            births = np.where(self._is_remembered, 0, births) - absence_costs(footage)[slot]
            put_back = model.respot + np.minimum(spotted[moves.later], model.handled)
            put_back[~was_fetched | (slot == RED)] = np.inf
            capacity = self._game.inventory.capacity[slot] + _SEEN_TWICE * (slot == RED)
            prices = Prices(costs, births, *hit, put_back, ending, model)
            layers.append(Layer(slot, capacity, self._tracklets, moves, prices))
        return layers

    def _naming_costs(self) -> Floats:
        """Of beginning the cue ball at each tracklet, by what the single-picture decision makes of its time."""
        heads_s, tails_s = self._forecast.heads.t, self._forecast.tails.t
        costs, naming = np.array([it.appearance.costs for it in self._tracklets]), np.full(len(heads_s), np.inf)
        for index in np.flatnonzero(self._costs[:, WHITE] < -BEING_THERE).tolist():
            t = (heads_s[index] + tails_s[index]) / 2
            present = np.flatnonzero((heads_s <= t) & (t <= tails_s))
            if (cue := self._decide(costs[present]).cue) is not None:
                naming = np.minimum(naming, _NOT_NAMED)
                naming[present[cue]] = 0
        return naming
