import os

import numpy as np
import pytest

from greenshoots.model import MonitorError
from greenshoots.model.runtime.cache import cached, content_key
from greenshoots.model.runtime.pruning import SIZE_VARIABLE, prune

from ...support.commands import run


@pytest.fixture
def cache(new_home, monkeypatch):
    monkeypatch.setenv(SIZE_VARIABLE, "1")
    return new_home() / "cache"


def is_computed(number, megabytes=0.05):
    runs = []
    cached("fits", content_key(number), lambda: runs.append(1) or {"values": np.zeros(int(megabytes * 125_000))})
    return bool(runs)


def size_of(cache):
    return sum(path.stat().st_size for path in cache.glob("*/*"))


def test_the_cache_stays_within_its_size_and_keeps_what_is_in_use(cache):
    for number in range(60):
        assert is_computed(number)
        os.utime(cache / "fits" / f"{content_key(number)}.npz", (number, number))
        assert not is_computed(0)
        assert size_of(cache) <= 1e6
    assert size_of(cache) > 0.8e6
    assert [is_computed(number) for number in (59, 50, 1)] == [False, False, True]


def test_a_result_larger_than_the_cache_lasts_until_the_next(cache):
    assert [is_computed("large", 2), is_computed("large", 2), is_computed("next", 0.2)] == [True, False, True]
    assert size_of(cache) < 0.3e6


def test_only_our_own_files_go_and_no_part_file_that_is_being_written(cache):
    (cache / "fits").mkdir(parents=True)
    for name in ("notes.npz", "tmpkilled.part", "tmpwriting.part"):
        (cache / "fits" / name).write_bytes(bytes(2_000_000))
    for name in ("notes.npz", "tmpkilled.part"):
        os.utime(cache / "fits" / name, (0, 0))
    prune(cache)
    assert sorted(path.name for path in cache.glob("*/*")) == ["notes.npz", "tmpwriting.part"]


def test_a_command_prunes_too(cache, economy_folder):
    old = cache / "fits" / f"{0:040}.npz"
    old.parent.mkdir(parents=True)
    old.write_bytes(bytes(2_000_000))
    run("history", economy_folder)
    assert not old.exists()


@pytest.mark.parametrize("size", ["1 GB", "0", "-5", "nan", "inf"])
def test_a_size_that_is_not_one_is_refused(cache, monkeypatch, size):
    monkeypatch.setenv(SIZE_VARIABLE, size)
    with pytest.raises(MonitorError, match="number of megabytes above zero"):
        is_computed(1)
