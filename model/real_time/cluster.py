"""Working on a Dask cluster. Only arrays come back; they land in the local cache like any others."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from greenshoots.data.support.errors import MonitorError
from greenshoots.model.runtime.cache import SavedArrays, content_key

Work = Callable[[], SavedArrays]  # a `partial` of a module's function, so that it can be sent
Remote = Callable[[Work], SavedArrays]

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 60


def _do(code: str, work: Work) -> SavedArrays:
    """Runs on a worker."""
    if code != content_key():
        raise MonitorError(
            "A worker has another version of Greenshoots or of its libraries. Install the same on every machine."
        )
    return work()


@contextmanager
def connected(address: str) -> Iterator[tuple[Remote, int]]:
    """A way to have work done on the cluster, and how many pieces it can do at once."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise MonitorError("--scheduler needs Dask. Install it with: pip install '.[cluster]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise MonitorError(f"No Dask scheduler answers at {address}. Start one, or correct the address.") from None

    def remote(work: Work) -> SavedArrays:
        try:
            saved: SavedArrays = client.submit(_do, content_key(), work, pure=False).result()
        except KilledWorker:
            raise MonitorError(
                "One fit killed every worker that tried it. Check the workers' logs and memory."
            ) from None
        return saved

    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise MonitorError(
                f"The scheduler at {address} has no worker. Start one with: dask worker {address}"
            ) from None
        yield remote, sum(client.nthreads().values())
