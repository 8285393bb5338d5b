rule calibrate:
    """Join the series' tables; polynomials, scores, rules and slab checks."""
    input:
        order=ORDER,
        earlier=earlier_jobs,
    output:
        folder=directory(f"{WORK}/calibrate/{{key}}"),
    log:
        f"{RESULTS}/logs/calibrate/{{key}}.log",
    priority: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        python=sys.executable,
        step="calibrate",
    shell:
        STEP


rule workbook:
    """results.xlsx."""
    input:
        order=ORDER,
        earlier=earlier_jobs,
    output:
        folder=directory(f"{WORK}/workbook/{{key}}"),
    log:
        f"{RESULTS}/logs/workbook/{{key}}.log",
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        python=sys.executable,
        step="workbook",
    shell:
        STEP


rule report:
    """The study-wide figures and pages."""
    input:
        order=ORDER,
        earlier=earlier_jobs,
    output:
        folder=directory(f"{WORK}/report/{{key}}"),
    log:
        f"{RESULTS}/logs/report/{{key}}.log",
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        python=sys.executable,
        step="report",
    shell:
        STEP


rule publish:
    """Copy what changed into results/, and remove what no longer belongs there."""
    input:
        order=ancient(f"{WORK}/orders/{PLAN.last_key}.json"),
        earlier=PLAN.needs[PLAN.last_key],
    output:
        folder=directory(PLAN.outputs[-1]),
    log:
        f"{RESULTS}/logs/publish/{PLAN.last_key}.log",
    localrule: True
    resources:
        mem_mb=500,
        runtime=30,
    params:
        python=sys.executable,
        step="publish",
    shell:
        STEP


rule one_result:
    """Lets a table or the report be a target. As outputs of `publish`, a failure would delete them."""
    input:
        rules.publish.output.folder,
    output:
        update(f"{RESULTS}/{{result}}"),
    log:
        f"{RESULTS}/logs/one_result/{{result}}.log",
    wildcard_constraints:
        result="|".join([r"report\.html", *(rf"tables/{name}\.parquet" for name in TABLES)]),
    localrule: True
    shell:
        "echo published > {log}"
