def earlier_jobs(wildcards):
    return PLAN.jobs[wildcards.key].needs


def subject(wildcards):
    return "".join(filter(str.isprintable, PLAN.jobs[wildcards.key].subject))


def folder(rule):
    return directory(f"{WORK}/{rule}/{{key}}")


def log_of(rule):
    return f"{RESULTS}/logs/{rule}/{{key}}.log"
