from types import SimpleNamespace

import pytest
from snakemake.cli import get_argument_parser
from snakemake.scheduling.job_scheduler import JobRateLimiter

from stressblock.running.scheduling import drop_default_rate_limit


@pytest.mark.parametrize(
    ("words", "is_local", "stays"),
    [([], True, False), ([], False, True), (["--max-jobs-per-timespan", "2/1m"], True, True)],
)
def test_a_cluster_keeps_its_rate_limit_and_a_user_theirs(words, is_local, stays):
    limiter = JobRateLimiter(get_argument_parser().parse_args(words).max_jobs_per_timespan)
    scheduler = SimpleNamespace(job_rate_limiter=limiter)
    drop_default_rate_limit(SimpleNamespace(scheduler=scheduler, local_exec=is_local))
    assert scheduler.job_rate_limiter is (limiter if stays else None)
