"""How often the verdict is wrong, what the choosing of series finds, and what more series do."""

import shutil
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from greenshoots.dashboard.questions import variants as questions
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.readers import ReadOptions
from greenshoots.data.readers.combining import read_files
from greenshoots.data.store.candidates import Candidates
from greenshoots.model import Monitor
from greenshoots.model.monitor import replayer_of
from greenshoots.model.variants.comparison import truth_for
from greenshoots.model.variants.judging import judge
from greenshoots.model.variants.readings import readings

from ..support.cycles import Cycle, dataset_of, with_noise
from ..support.reference import reference_folder
from .engine import timed_command
from .timing import empty_home

_FRED_MD = reference_folder() / "formats" / "fredmd_2026-02-MD.csv"
_PAIRS, _RUNS = 200, 10
_SIMULATED, _SINCE_2000 = range(360, 660), range(360, 674)


def _us(name):
    return reference_folder() / "monitors" / f"us-{name}"


def _readings(dataset, months):
    return readings(replayer_of(Monitor(dataset)).refits, months, 1)


def _scores(a, b, months):
    return judge(truth_for(a, months, None)[1], _readings(a, months), _readings(b, months))


def _verdicts(seed):
    cycle = Cycle(seed)

    def variant(loading, uneven=0.0):
        return dataset_of(cycle.economy({f"s{k}": cycle.indicator(loading, uneven) for k in range(4)}))

    first = variant(0.7)
    pairs = {
        "equally good": (first, variant(0.7)),
        "equally good, hit unevenly by each recession": (variant(0.7, 0.6), variant(0.7, 0.6)),
        "signal removed from the indicators": (first, variant(0.0)),
    }
    cycle.gdp = cycle.random.permutation(cycle.gdp)
    pairs["signal removed from GDP too"] = first, variant(0.0)
    return {name: _scores(*pair, _SIMULATED) for name, pair in pairs.items()}


def verdicts():
    """On 200 simulated economies, each judged over 25 years: GDP and four indicators against GDP and four others"""
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(_verdicts, range(_PAIRS)))
    yield f"recessions: {sorted(Counter(one['equally good'].recessions for one in found).items())}"
    for name in found[0]:
        for score in ("probability", "outlook", "gdp"):
            yield f"{name}, {score}: {dict(Counter(getattr(one[name], score).verdict for one in found))}"


def _choice(seed, good):
    cycle = Cycle(seed)
    monitor = Monitor(dataset_of(cycle.economy({f"s{k}": cycle.indicator(0.5) for k in range(2)})))
    with tempfile.TemporaryDirectory() as folder:
        wide = cycle.economy(cycle.candidates(good, 100)).write(Path(folder))
        proposal = questions.choose(monitor, questions.offer(monitor, Candidates.in_monitor(wide)), jobs=1).proposal
    names, scores = [step.series for step in proposal.steps], proposal.scores
    gain = "better" in (scores.probability.verdict, scores.outlook.verdict, scores.gdp.verdict)
    return gain, sum(name.startswith("good") for name in names), sum(name.startswith("useless") for name in names)


def _line(name, scores, side):
    figures = (getattr(getattr(scores, score), side) for score in ("probability", "outlook", "gdp"))
    return "{}: QPS {:.4f}, within a year {:.4f}, nowcast {:.3f}".format(name, *figures)


def choosing():
    """Among 100 useless series, with and without three good ones; and for us-vintages, from us-wide and FRED-MD"""
    with ProcessPoolExecutor() as pool:
        for good in (0, 3):
            gains, found, false = np.transpose(list(pool.map(_choice, range(_RUNS), [good] * _RUNS)))
            yield f"{good} good: a gain is reported in {gains.sum()} of {_RUNS}; good found {found}, useless {false}"
    narrow = Monitor.open(_us("vintages"))
    for name, candidates in (("us-wide", Candidates.in_monitor(_us("wide"))), ("FRED-MD", _fred_md())):
        proposal = questions.choose(narrow, questions.offer(narrow, candidates)).proposal
        sizes = [len(names) for names in proposal.by_year.values()]
        yield _line(f"choosing {min(sizes)} to {max(sizes)} from {name}", proposal.scores, "b")
    both = _scores(read_dataset(_us("vintages")), read_dataset(_us("wide")), _SINCE_2000)
    yield from (_line("us-vintages", both, "a"), _line("us-wide", both, "b"))


def _fred_md():
    return Candidates.in_file(read_files([_FRED_MD], ReadOptions(for_monitor=True)))


def width():
    """us-wide from 2000 with twenty series of noise, and with every eligible series of FRED-MD"""
    wide = read_dataset(_us("wide"))
    offer = questions.offer(Monitor(wide), _fred_md())
    wider = {f"20 of noise, seed {seed}": with_noise(wide, 20, seed) for seed in range(5)}
    wider[f"{len(offer.eligible)} of FRED-MD"] = offer.dataset.only([*offer.own, *offer.eligible])
    for name, dataset in wider.items():
        yield _line(f"with {name}", scores := _scores(wide, dataset, _SINCE_2000), "b")
    yield _line("us-wide", scores, "a")


def variant_times():
    """With an empty cache: comparing two monitors of twenty series, and choosing from FRED-MD"""
    with tempfile.TemporaryDirectory() as folder:
        other = shutil.copytree(_us("wide"), Path(folder) / "other", copy_function=shutil.copyfile)
        settings = other / "monitor.toml"
        settings.write_text(settings.read_text().replace('start = "1967-02"', 'start = "1970-01"'))
        for command in (("compare", _us("wide"), other), ("choose", _us("vintages"), _FRED_MD)):
            with empty_home():
                yield "{}: {:.1f} s, {:.0f} MB".format(command[0], *timed_command(*command, "--json")[1:])


BENCHMARKS = {"verdicts": verdicts, "choosing": choosing, "width": width, "variant-times": variant_times}
