rule step:
    """What all rules share: each runs the module of its name in stressblock.steps."""
    input:
        # The key is the checksum of this file, so its date says nothing.
        order=ancient(f"{WORK}/orders/{{key}}.json"),
        earlier=earlier_jobs,
    output:
        folder("step"),
    log:
        log_of("step"),
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        python=sys.executable,
        subject=subject,
    shell:
        "{params.python:q} -P -m stressblock.steps {output} {log}"
