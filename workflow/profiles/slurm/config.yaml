# Each rule states its own memory and time. Add your account and partition on the command line:
#   stressblock run --slurm -- --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 100
latency-wait: 30
