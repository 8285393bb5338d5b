use rule step as reduce_batch with:
    """Read, clean and fit 100 specimens of a series that has more than 40 records."""
    output:
        folder("reduce_batch"),
    log:
        log_of("reduce_batch"),
    priority: 3
    resources:
        mem_mb=4000,
        runtime=60,
    message:
        "Reading, cleaning and fitting {params.subject}"


use rule step as draw_batch with:
    """Draw each specimen of a batch."""
    output:
        folder("draw_batch"),
    log:
        log_of("draw_batch"),
    priority: 3
    message:
        "Drawing {params.subject}"


use rule step as reduce_series with:
    """Bring a series' batches together. A small series has none, and is read here."""
    output:
        folder("reduce_series"),
    log:
        log_of("reduce_series"),
    priority: 4
    resources:
        mem_mb=4000,
        runtime=60,
    message:
        "Reducing {params.subject}: results, companions, mixes and laws"


use rule step as draw_series with:
    """Write a series' figures and pages."""
    output:
        folder("draw_series"),
    log:
        log_of("draw_series"),
    priority: 3
    resources:
        mem_mb=2000,
        runtime=60,
    message:
        "Writing the figures and pages of {params.subject}"


use rule step as test_report with:
    """Typeset a series' test report for the client."""
    output:
        folder("test_report"),
    log:
        log_of("test_report"),
    priority: 2
    message:
        "Writing the test report of {params.subject}"
