"""Estimating on a Dask cluster. Only the fits travel; they land in the local cache like any others."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from greenshoots.data.support.errors import MonitorError
from greenshoots.model.interface.family import Family
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.runtime.cache import SavedArrays, content_key

Near = tuple[Sample, SavedArrays] | None  # a similar fit to start from, in a form that can be sent
Remote = Callable[[Family, Sample, Near], SavedArrays]

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 60


def _estimate(code: str, family: Family, sample: Sample, near: Near) -> SavedArrays:
    """Runs on a worker."""
    if code != content_key():
        raise MonitorError(
            "A worker has another version of Greenshoots or of its libraries. Install the same on every machine."
        )
    estimator = family.estimator
    return estimator.estimate(sample, None if near is None else estimator.fit(*near))


@contextmanager
def connected(address: str) -> Iterator[tuple[Remote, int]]:
    """A way to estimate on the cluster, and how many fits it can work on at once."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise MonitorError("--scheduler needs Dask. Install it with: pip install '.[cluster]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise MonitorError(f"No Dask scheduler answers at {address}. Start one, or correct the address.") from None

    def remote(family: Family, sample: Sample, near: Near) -> SavedArrays:
        try:
            saved: SavedArrays = client.submit(_estimate, content_key(), family, sample, near, pure=False).result()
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
