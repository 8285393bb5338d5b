include: "workflow/Snakefile"


# An included file's default rule does not count.
rule results:
    """As `all`."""
    default_target: True
    input:
        rules.all.input,
