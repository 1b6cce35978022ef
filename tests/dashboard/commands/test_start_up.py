import subprocess
import sys

from ...support.commands import run

# numba's `linalg` stands for its compiler.
SLOW_TO_LOAD = "dash", "matplotlib", "requests", "scipy.linalg", "numba.np.linalg", "greenshoots.data.readers"


def test_status_on_cached_fits_loads_only_what_it_needs(economy_folder):
    expected = run("status", economy_folder)
    script = f"""
import atexit, sys
from greenshoots.dashboard.commands import main
atexit.register(lambda: print(sorted(set({SLOW_TO_LOAD}) & set(sys.modules))))
main()"""
    printed = subprocess.check_output([sys.executable, "-c", script, "status", economy_folder], encoding="utf-8")
    assert printed.splitlines() == [*expected.out.splitlines(), "[]"]
