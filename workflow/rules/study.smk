use rule step as calibrate with:
    """Fit the constants and score the codes. Editing a series of cylinders leaves this done."""
    output:
        folder("calibrate"),
    log:
        log_of("calibrate"),
    priority: 4
    message:
        "Calibrating the rules, and scoring the codes"


use rule step as draw_rules with:
    """Draw what the calibration found."""
    output:
        folder("draw_rules"),
    log:
        log_of("draw_rules"),
    priority: 1
    message:
        "Drawing the constants, the proposal and the codes"


use rule step as join_tables with:
    """Join the series' tables, and fit the trends of all cylinders."""
    output:
        folder("join_tables"),
    log:
        log_of("join_tables"),
    priority: 4
    message:
        "Joining the series' tables"


use rule step as workbook with:
    """Write results.xlsx."""
    output:
        folder("workbook"),
    log:
        log_of("workbook"),
    priority: 3
    message:
        "Writing the workbook"


use rule step as report with:
    """Write report.html and the committee's page."""
    output:
        folder("report"),
    log:
        log_of("report"),
    priority: 2
    message:
        "Writing the report"


use rule step as publish with:
    """Make results/ exactly what the other jobs wrote."""
    input:
        order=ancient(f"{WORK}/orders/{PLAN.last_key}.json"),
        earlier=PLAN.jobs[PLAN.last_key].needs,
    output:
        directory(PLAN.outputs[-1]),
    log:
        f"{RESULTS}/logs/publish/{PLAN.last_key}.log",
    localrule: True
    params:
        python=sys.executable,
        subject="",
    message:
        "Copying what changed into results/, and removing what no longer belongs there"


rule one_result:
    """Lets a result be a target. As outputs of `publish`, a failure would delete them."""
    input:
        rules.publish.output,
        stamp_if_stale,
    output:
        update(f"{RESULTS}/{{result}}"),
    log:
        f"{RESULTS}/logs/one_result/{{result}}.log",
    wildcard_constraints:
        result=ANY_RESULT,
    localrule: True
    shell:
        "echo published > {log}"
