"""The constants of the cycle and the pool, which every economy shares. docs/reference/constants.md lists them all.

Growth is in *deviations*: robust standard deviations of the anchor's quarterly growth. A factor that stays at 1
makes a quarter that is one deviation above trend.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from greenshoots.data.support.arrays import Floats

REGIMES = ("expansion", "mild", "severe")
EXPANSION, MILD, SEVERE = range(len(REGIMES))
IN_RECESSION = np.array([0.0, 1.0, 1.0])

EXTREME = 4.0  # deviations: a figure beyond it is tempered, and growth beyond it comes with a jolt
COLLAPSE, COLLAPSE_GAIN, COLLAPSE_MOST = 12.0, 0.25, 8.0  # as in `RegimeSystem`
JOLT_GAIN, JOLT_ECHO, JOLT_NOISE, REBOUND = 60.0, 0.7, 0.5, 0.3  # as in `RegimeSystem`

# A severe recession never turns mild, so one much deeper would seem to have ended as soon as the figures eased.
_SEVERE_FALL = 3.0
_STARTS_SEVERE = 0.3
_DEEPENS = 0.04


@dataclass(frozen=True)
class Cycle:
    """The business cycle as it is taken to be everywhere: the constants that the bench's scores decided."""

    expansion_growth: float = 0.5  # above trend
    mild_fall: float = 0.9  # below zero
    shock: float = 1.0
    onset: float = 0.022  # the monthly chance that an expansion ends
    end: float = 0.11  # and that a recession does: were it higher for a severe one, a worse figure would be good news
    hard_discount: float = 2.5  # times the estimated noise variance, which leaves out revisions and instability
    trusted_discount: float = 0.45  # the same for the anchor and for surveys
    tail: float = 1.0  # in predictive deviations: a surprise beyond this counts by its logarithm

    def means(self, trend: float) -> Floats:
        """Each regime's growth relative to trend, where trend growth is `trend` deviations above zero."""
        zero = -max(trend, 0.0)
        return np.array([self.expansion_growth, zero - self.mild_fall, zero - _SEVERE_FALL])

    def transition(self, onsets: Floats | None = None) -> Floats:
        """(from, to) monthly chances; or (months, from, to), given each month's chance that an expansion ends."""
        moves, starts = np.zeros((2, len(REGIMES), len(REGIMES)))
        starts[EXPANSION] = -1, 1 - _STARTS_SEVERE, _STARTS_SEVERE
        moves[[MILD, SEVERE], EXPANSION], moves[MILD, SEVERE] = self.end, _DEEPENS
        moves += np.diag(1 - moves.sum(1))
        return np.asarray(moves + np.multiply.outer(self.onset if onsets is None else onsets, starts))


@dataclass(frozen=True)
class Approach:
    """One way to estimate the indicators' equations."""

    name: str
    weight: float  # in the pool
    half_life: int  # months after which a figure has half its weight in the estimates
    surveys: Literal["changes", "levels"]  # which of the two tells this month's growth


CYCLE = Cycle()
SURVEY_PERSISTENCE = 0.9
# This much of the last approach's weight doubts surveys: enough that gloom alone stays below the usual call at 0.8.
SCEPTICS_WEIGHT = 0.3
SCEPTICS_DISCOUNT = 25.0  # on the surveys' noise variance; a collapse in them still gets through
APPROACHES = (Approach("short memory", 0.55, 120, "levels"), Approach("long memory", 0.45, 240, "changes"))
