"""Keeping Snakemake's scheduler asleep while jobs run."""

from typing import Any

# Snakemake's own default: so many jobs in so many seconds.
_DEFAULT_RATE = 100, 1


def drop_default_rate_limit(workflow: Any) -> None:
    """On one machine, where no queue needs it. A limit that the user sets stays.

    Under a limit, each job that ends leaves the scheduler one more timer that wakes it every
    second, to weigh all waiting jobs again. That work grows with the square of the jobs, and no
    flag turns it off.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and workflow.local_exec and (limiter.max_jobs, limiter.timespan) == _DEFAULT_RATE:
        workflow.scheduler.job_rate_limiter = None
