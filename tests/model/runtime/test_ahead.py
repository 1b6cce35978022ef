import importlib
import os

from greenshoots.model import Monitor
from greenshoots.model.families.switching.filter import filter_no_months
from greenshoots.model.families.switching.kernels.filtering import run_filter
from greenshoots.model.runtime.ahead import CompiledAhead

MODULE = """
import numba

@numba.njit(cache=True)
def double(x):
    return 2 * x

def use():
    double(1.0)
"""


def test_a_kernel_is_compiled_by_a_child_and_only_once(tmp_path, monkeypatch):
    (tmp_path / "doubling.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    module = importlib.import_module("doubling")
    first, second = (CompiledAhead(module.double, module.use) for _ in range(2))
    for kernel in (first, second):
        kernel.start()
        kernel.wait()
    assert second._child is None
    assert module.double(2.0) == 4.0
    assert (len(module.double.stats.cache_hits), len(module.double.stats.cache_misses)) == (1, 0)


def test_the_filter_is_compiled_ahead_for_the_types_that_it_meets(economy_folder):
    assert 0 <= Monitor.open(economy_folder).as_of().probability <= 1
    met = list(run_filter.signatures)
    filter_no_months()
    assert run_filter.signatures == met
