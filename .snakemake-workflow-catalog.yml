usage:
  mandatory-flags:
    desc: None, but the package stressblock must be installed beside Snakemake.
    flags: ""
  software-stack-deployment:
    conda: false
    singularity: false
    singularity+conda: false
  report: false
