"""The constants that every economy shares. They were chosen on the bench, and docs/reference/methods.md says how.

Growth is in *deviations*: robust standard deviations of the anchor's quarterly growth. A factor that stays at 1
makes a quarter that is one deviation above trend.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from greenshoots.data.arrays import Floats

REGIMES = ("expansion", "mild", "severe", "crash", "rebound")
EXPANSION, MILD, SEVERE, CRASH, REBOUND = range(len(REGIMES))
RECESSIONS = slice(MILD, REBOUND)
IN_RECESSION = np.array([0.0, 1.0, 1.0, 1.0, 0.0])
TURBULENT = np.array([0, 0, 0, 1, 1])

PERSISTENCE = 0.15  # of growth's departure from its regime's mean
TURBULENT_NOISE = 20.0  # how many times its usual variance a series' noise has in a crash or a rebound
TAIL = 1.3  # in predictive deviations: a surprise beyond this counts by its logarithm

_CRASH_MEAN, _CRASH_SHOCK = 30.0, 15.0
_CRASH_CHANCE = 0.002  # a month: about one in forty years
_STARTS_SEVERE = 0.3
_DEEPENS = 0.04


@dataclass(frozen=True)
class Cycle:
    """The business cycle as it is taken to be everywhere: the constants that the bench's scores decided."""

    expansion_growth: float = 0.44  # above trend
    mild_fall: float = 0.92  # below zero
    severe_fall: float = 2.55
    expansion_shock: float = 1.2
    mild_shock: float = 0.9
    severe_shock: float = 1.8
    onset: float = 0.02  # the monthly chance that an expansion ends
    mild_end: float = 0.08
    severe_end: float = 0.14
    hard_discount: float = 2.75  # times the estimated noise variance, which leaves out revisions and instability
    survey_discount: float = 0.45

    def means(self, trend: float) -> Floats:
        """Each regime's growth relative to trend, where trend growth is `trend` deviations above zero."""
        zero = -max(trend, 0.0)
        return np.array(
            [self.expansion_growth, zero - self.mild_fall, zero - self.severe_fall, -_CRASH_MEAN, _CRASH_MEAN]
        )

    @property
    def shocks(self) -> Floats:
        """(2, regimes) variances: of the shock that persists, and of the jolt that lasts one month."""
        usual = self.expansion_shock
        return np.asarray(
            np.square([[usual, self.mild_shock, self.severe_shock, usual, usual], _CRASH_SHOCK * TURBULENT])
        )

    def transition(self, onsets: Floats | None = None) -> Floats:
        """(from, to) monthly chances; or (months, from, to), given each month's chance that an expansion ends."""
        moves, starts = np.zeros((2, len(REGIMES), len(REGIMES)))
        starts[EXPANSION, [EXPANSION, MILD, SEVERE]] = -1, 1 - _STARTS_SEVERE, _STARTS_SEVERE
        moves[MILD, [EXPANSION, SEVERE]] = self.mild_end, _DEEPENS
        moves[SEVERE, EXPANSION] = self.severe_end
        moves[[EXPANSION, MILD, SEVERE], CRASH] = _CRASH_CHANCE
        # A leap upwards needs a regime too, or only the crash's wide shocks could explain it.
        moves[EXPANSION, REBOUND] = _CRASH_CHANCE
        moves[CRASH, REBOUND] = 0.5
        moves[REBOUND, [EXPANSION, CRASH]] = 0.3, 0.05
        moves += np.diag(1 - moves.sum(1))
        return np.asarray(moves + np.multiply.outer(self.onset if onsets is None else onsets, starts))


@dataclass(frozen=True)
class Reading:
    """One way to estimate the indicators' equations."""

    name: str
    weight: float  # in the pool
    half_life: int  # months after which a figure has half its weight in the estimates
    surveys: Literal["changes", "levels"]  # which of the two tells this month's growth
    survey_persistence: float


CYCLE = Cycle()
# This much of the last reading's weight doubts surveys: enough that gloom alone stays below the usual call at 0.8.
SCEPTICS_WEIGHT = 0.3
SCEPTICS_DISCOUNT = 25.0  # on the surveys' noise variance; a collapse in them still gets through
READINGS = (Reading("short memory", 0.55, 120, "levels", 0.92), Reading("long memory", 0.45, 240, "changes", 0.85))
