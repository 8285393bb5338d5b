include: "workflow/Snakefile"


# An included file's default rule does not count.
rule results:
    default_target: True
    input:
        rules.all.input,
