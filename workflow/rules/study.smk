# This needs no series that holds only cylinders, cubes and prisms, so editing one leaves it done.
use rule step as calibrate with:
    output:
        folder("calibrate"),
    log:
        log_of("calibrate"),
    priority: 4
    message:
        "Calibrating the rules, and scoring the codes"


use rule step as draw_rules with:
    output:
        folder("draw_rules"),
    log:
        log_of("draw_rules"),
    priority: 1
    message:
        "Drawing the constants, the proposal and the codes"


use rule step as join_tables with:
    output:
        folder("join_tables"),
    log:
        log_of("join_tables"),
    priority: 4
    message:
        "Joining the series' tables"


use rule step as workbook with:
    output:
        folder("workbook"),
    log:
        log_of("workbook"),
    priority: 3
    message:
        "Writing the workbook"


use rule step as report with:
    output:
        folder("report"),
    log:
        log_of("report"),
    priority: 2
    message:
        "Writing the report"


use rule step as publish with:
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
    output:
        update(f"{RESULTS}/{{result}}"),
    log:
        f"{RESULTS}/logs/one_result/{{result}}.log",
    wildcard_constraints:
        result="|".join(
            [r"report\.html", r"results\.xlsx", *(rf"tables/{name}\.parquet" for name in TABLES)]
        ),
    localrule: True
    shell:
        "echo published > {log}"
