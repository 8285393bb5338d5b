def earlier_jobs(wildcards):
    return PLAN.jobs[wildcards.key].needs


def subject(wildcards):
    return "".join(filter(str.isprintable, PLAN.jobs[wildcards.key].subject))


def stamp_if_stale(wildcards):
    return stamp_for(wildcards.result, PLAN.outputs[-1])


def folder(rule):
    return directory(f"{WORK}/{rule}/{{key}}")


def log_of(rule):
    return f"{RESULTS}/logs/{rule}/{{key}}.log"
