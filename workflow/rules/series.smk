rule reduce_batch:
    """Read, clean, reduce and fit up to 100 specimens of a large series."""
    input:
        order=ORDER,
        earlier=earlier_jobs,
    output:
        folder=directory(f"{WORK}/reduce_batch/{{key}}"),
    log:
        f"{RESULTS}/logs/reduce_batch/{{key}}.log",
    priority: 3
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        python=sys.executable,
        step="reduce_batch",
    shell:
        STEP


rule reduce_series:
    """Companions, mixes and rankings; a small series' specimens too."""
    input:
        order=ORDER,
        earlier=earlier_jobs,
    output:
        folder=directory(f"{WORK}/reduce_series/{{key}}"),
    log:
        f"{RESULTS}/logs/reduce_series/{{key}}.log",
    priority: 2
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        python=sys.executable,
        step="reduce_series",
    shell:
        STEP


rule draw_batch:
    """The figures of a batch's specimens."""
    input:
        order=ORDER,
        earlier=earlier_jobs,
    output:
        folder=directory(f"{WORK}/draw_batch/{{key}}"),
    log:
        f"{RESULTS}/logs/draw_batch/{{key}}.log",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        python=sys.executable,
        step="draw_batch",
    shell:
        STEP


rule draw_series:
    """A series' figures and pages."""
    input:
        order=ORDER,
        earlier=earlier_jobs,
    output:
        folder=directory(f"{WORK}/draw_series/{{key}}"),
    log:
        f"{RESULTS}/logs/draw_series/{{key}}.log",
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        python=sys.executable,
        step="draw_series",
    shell:
        STEP
