"""The solver's comparisons under pytest-benchmark, one group a job."""

import numpy as np
import pytest

from . import cases


def pairings():
    found = []
    for case in cases.CASES:
        try:
            job = cases.build(case)
        except cases.Unavailable as reason:
            found.append(pytest.param(case, None, None, id=case, marks=pytest.mark.skip(reason=str(reason))))
        else:
            found += [pytest.param(case, job, name, id=f"{case}: {name}") for name in job.contenders]
    return found


@pytest.mark.benchmark(max_time=0.1, min_rounds=3)
@pytest.mark.parametrize(("case", "job", "contender"), pairings())
def test_job(benchmark, case, job, contender):
    run, problems = job.runner(contender)
    benchmark.group, benchmark.name = case, f"{contender}, {problems} problems"
    job.check(contender, benchmark(run))


@pytest.mark.benchmark(group="threads", max_time=0.5)
@pytest.mark.parametrize("threads", cases.THREAD_COUNTS)
def test_threads(benchmark, threads):
    job = cases.thread_scaling()
    assert np.array_equal(benchmark(job.runner(threads)[0]), job.runner(1)[0]())
