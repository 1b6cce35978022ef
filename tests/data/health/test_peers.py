"""The sieve for rescaled copies passes every pair that the pair-by-pair test would take."""

from itertools import permutations

import numpy as np

from greenshoots.data.health.evidence import known
from greenshoots.data.health.peers import _may_be_parallel


def test_no_steady_pair_is_sieved_out_and_most_others_are():
    rng, steady, passed = np.random.default_rng(0), 0, 0
    for _ in range(40):
        walks = rng.normal(0, 1, (80, 3)).cumsum(0)[:, rng.integers(3, size=8)]
        paths = walks + rng.normal(0, 1000, 8) + rng.normal(0, 1, (80, 8)) * rng.uniform(0, 0.2, 8)
        paths[(rng.random(paths.shape) < 0.1) | (np.arange(80)[:, np.newaxis] < rng.integers(60, size=8))] = np.nan
        sieve = _may_be_parallel(paths)
        for first, second in permutations(range(8), 2):
            is_steady = known(paths[:, first] - paths[:, second]).std() < 0.05 * known(paths[:, first]).std()
            assert sieve[first, second] or not is_steady
            steady, passed = steady + is_steady, passed + sieve[first, second]
    assert 100 < steady < passed < 800
