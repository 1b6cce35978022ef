import importlib
import os

from greenshoots.model import Monitor
from greenshoots.model.families.switching.filter import filter_no_months, read_no_months
from greenshoots.model.families.switching.kernels.filtering import run_filter, smooth_regimes
from greenshoots.model.families.switching.kernels.measurement import complete
from greenshoots.model.families.switching.kernels.summing import read_sums
from greenshoots.model.numerics.quantiles import bisect_quantiles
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
    waits = []
    first, second = (CompiledAhead(module.double, module.use, lambda: waits.append(1)) for _ in range(2))
    for kernel in (first, second):
        kernel.start()
        kernel.wait()
    assert (second._child, waits) == (None, [1])
    assert module.double(2.0) == 4.0
    assert (len(module.double.stats.cache_hits), len(module.double.stats.cache_misses)) == (1, 0)


def test_the_kernels_are_compiled_ahead_for_the_types_that_they_meet(economy_folder):
    assert len(Monitor.open(economy_folder).as_of().gdp) > 1
    kernels = run_filter, smooth_regimes, read_sums, complete, bisect_quantiles
    met = [list(kernel.signatures) for kernel in kernels]
    filter_no_months()
    read_no_months()
    assert [kernel.signatures for kernel in kernels] == met
