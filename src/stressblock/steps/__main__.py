"""`python -m stressblock.steps RULE ORDER OUTPUT`, as every rule calls it."""

import importlib
import shutil
import sys
from pathlib import Path

from stressblock.core.files import rename
from stressblock.steps import bundle


def main(rule: str, order_path: str, output: str) -> None:
    step = importlib.import_module(f"stressblock.steps.{rule}")
    # The folder gets its name only when it is whole, so a killed job leaves no result.
    unfinished = Path(f"{output}.part")
    shutil.rmtree(unfinished, ignore_errors=True)
    (unfinished / "public").mkdir(parents=True)
    step.run(bundle.load(Path(order_path)), unfinished)
    shutil.rmtree(output, ignore_errors=True)
    rename(unfinished, Path(output))
    print(f"{rule}: done")


if __name__ == "__main__":
    main(*sys.argv[1:])
