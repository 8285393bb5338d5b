"""`python -m stressblock.steps OUTPUT LOG`, as every rule calls it."""

import sys

from stressblock.steps.workers import hand_over, run_logged

if __name__ == "__main__":
    output, log = sys.argv[1:]
    if (status := hand_over(output, log)) is not None:
        sys.exit(status)
    sys.exit(run_logged(output, log))
