import numpy as np
import pytest

from greenshoots.data.support.progress import listening
from greenshoots.model.numerics.chains import convergence_warning, diagnose, run_chains


def counting(rng):
    done = 0

    def advance(count):
        nonlocal done
        steps, done = np.arange(done, done + count), done + count
        return {"step": steps, "noise": rng.normal(size=(count, 2)), "sum_step": np.array([steps.sum(), count])}

    return advance


def run(seed=1):
    return run_chains(counting, chains=3, draws=748, burn_in=130, seed=seed)


def test_burn_in_is_dropped_and_sums_become_means():
    draws = run()
    assert draws["noise"].shape == (3, 250, 2)
    assert draws["step"].tolist() == [list(range(130, 380))] * 3
    assert draws["sum_step"].tolist() == [[254.5, 1.0]] * 3


def test_draws_depend_on_the_seed_and_chain_but_not_on_threads(monkeypatch):
    noise = run()["noise"]
    assert len({*noise[:, 0, 0], *run(seed=2)["noise"][:, 0, 0]}) == 6
    for cores in (1, 8):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        assert np.array_equal(run()["noise"], noise)


def test_progress_reaches_the_total_and_can_cancel():
    heard = []
    with listening(lambda *news: heard.append(news)):
        run()
    assert heard == [(3 * done, 1140) for done in (0, 100, 130, 230, 330, 380)]

    def cancel(done, total):
        if done:
            raise InterruptedError

    with listening(cancel), pytest.raises(InterruptedError):
        run()


@pytest.mark.parametrize(("watched", "rounds"), [("noise", 1), ("step", 4)])
def test_a_run_goes_on_while_it_mixes_poorly_but_not_for_ever(watched, rounds):
    def until_mixed(found):
        return [found["noise"][..., 0], found[watched].reshape(3, found["step"].shape[1], -1)[..., -1]]

    heard = []
    with listening(lambda *news: heard.append(news)):
        draws = run_chains(counting, chains=3, draws=748, burn_in=130, seed=1, until_mixed=until_mixed)
    assert draws["step"].tolist() == [list(range(130, 130 + 250 * rounds))] * 3
    assert draws["sum_step"].tolist() == [[draws["step"].mean(), 1.0]] * 3
    assert heard[-1] == (390 + 750 * rounds,) * 2


def test_diagnostics_tell_good_chains_from_bad():
    noise = np.random.default_rng(0).normal(size=(4, 1000))
    table = diagnose(
        {
            "good": noise,
            "apart": noise + np.arange(4)[:, None],
            "short": noise[:, :16],
            "drifting": noise[:1] + np.linspace(0, 4, 1000),
            "fixed": np.ones((4, 1000)),
        }
    )
    assert table.loc["good"].tolist() == [pytest.approx(1, abs=0.01), pytest.approx(4000, rel=0.1)]
    assert convergence_warning(table.loc[["good", "fixed"]]) is None
    assert convergence_warning(table.loc[["fixed"]]) is None
    assert "for apart" in convergence_warning(table.loc[["good", "apart"]])
    assert "for drifting" in convergence_warning(table.loc[["good", "drifting"]])
    assert "short are worth" in convergence_warning(table.loc[["good", "short"]].assign(r_hat=1.0))
