"""Running a benchmark's script on this checkout's package, and on that of a git revision."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]


def now_and_then(revision: str, module: str, *words: object) -> list[Any]:
    """What the module prints as JSON with each, in a process of its own."""
    command = [sys.executable, "-m", module, *map(str, words)]
    with tempfile.TemporaryDirectory() as scratch:
        archive = subprocess.check_output(["git", "archive", revision, "src"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", scratch], input=archive, check=True)
        environments = (os.environ | {"PYTHONPATH": f"{root}/src"} for root in (ROOT, scratch))
        return [json.loads(subprocess.check_output(command, cwd=ROOT, env=e)) for e in environments]
