import runpy

import pytest

KERNEL = """
from greenshoots.model.numerics.compiling import kernel

@kernel
def doubled(x):
    return 2 * x
"""


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbc", 0), ("nbi", 40), ("nbc", 200)])
def test_an_empty_or_cut_file_is_compiled_again_and_mended(tmp_path, monkeypatch, suffix, kept):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "doubling.py").write_text(KERNEL)

    def came_from_disk():
        doubled = runpy.run_path(str(tmp_path / "doubling.py"), run_name=__name__)["doubled"]
        assert doubled(1.5) == 3
        return bool(doubled.stats.cache_hits)

    assert [came_from_disk(), came_from_disk()] == [False, True]
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    assert [came_from_disk(), came_from_disk()] == [False, True]
