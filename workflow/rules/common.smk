# A job's key is the checksum of its order, so the order's date says nothing.
ORDER = ancient(f"{WORK}/orders/{{key}}.json")
STEP = "{params.python:q} -P -m stressblock.steps {params.step} {input.order} {output.folder} > {log} 2>&1"


def earlier_jobs(wildcards):
    return PLAN.needs[wildcards.key]
