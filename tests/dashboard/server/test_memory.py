import gc
import sys

from greenshoots.dashboard.server.memory import spare_imported_code


def test_the_collector_passes_over_old_objects_only_after_a_large_import(monkeypatch):
    freezes, callbacks = [], list(gc.callbacks)
    monkeypatch.setattr(gc, "freeze", lambda: freezes.append(1))
    spare_imported_code()
    try:
        gc.collect()
        assert not freezes
        for k in range(50):
            monkeypatch.setitem(sys.modules, f"library.part{k}", sys)
        gc.collect()
        gc.collect()
        assert freezes == [1]
    finally:
        gc.callbacks[:] = callbacks
