"""Print timings: `make benchmark`, or `make benchmark ARGS="filter slider"` for some of them."""

import os
import platform
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from . import (
    accuracy,
    big,
    captions,
    catalogue,
    constants,
    dashboard,
    economies,
    engine,
    explaining,
    health,
    leading,
    load,
    opinions_on_the_bench,
    panels,
    scale,
    scenarios,
    second_opinions,
    spillover,
    stacked,
    telling,
    two_cycle,
    variants,
    weekly,
    world,
)
from .timing import empty_home

BENCHMARKS = (
    engine.BENCHMARKS
    | dashboard.BENCHMARKS
    | scenarios.BENCHMARKS
    | scale.BENCHMARKS
    | big.BENCHMARKS
    | load.BENCHMARKS
    | panels.BENCHMARKS
    | accuracy.BENCHMARKS
    | economies.BENCHMARKS
    | captions.BENCHMARKS
    | catalogue.BENCHMARKS
    | constants.BENCHMARKS
    | second_opinions.BENCHMARKS
    | explaining.BENCHMARKS
    | health.BENCHMARKS
    | opinions_on_the_bench.BENCHMARKS
    | leading.BENCHMARKS
    | stacked.BENCHMARKS
    | two_cycle.BENCHMARKS
    | telling.BENCHMARKS
    | variants.BENCHMARKS
    | weekly.BENCHMARKS
    | world.BENCHMARKS
    | spillover.BENCHMARKS
)

if unknown := [name for name in sys.argv[1:] if name not in BENCHMARKS]:
    sys.exit(f"There is no benchmark '{unknown[0]}'. Choose from: {', '.join(BENCHMARKS)}.")
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
    with empty_home():
        for line in BENCHMARKS[name]():
            print(f"  {line}", flush=True)
