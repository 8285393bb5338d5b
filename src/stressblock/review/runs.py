"""`stressblock run`, started from the page."""

import os
import re
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

# The command's status when it has written every result.
_FINISHED = (0, 1)


class Runs:
    def __init__(self, study: Path) -> None:
        self._study = study
        self._process: subprocess.Popen[str] | None = None
        self.state: dict[str, Any] = {"phase": "none", "percent": None, "text": ""}

    def start(self) -> None:
        """Unless one is running."""
        if self.state["phase"] == "running":
            return
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "stressblock", "run", str(self._study)],
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        self.state = {"phase": "running", "percent": None, "text": "Starting"}
        threading.Thread(target=self._follow, args=[self._process], daemon=True).start()

    def _follow(self, process: "subprocess.Popen[str]") -> None:
        said = []
        with process:
            for line in process.stdout or ():
                if progress := re.match(r" *(\d+) %: ", line):
                    self.state = self.state | {"percent": int(progress[1]), "text": line.strip()}
                else:
                    said.append(line)
        phase = "finished" if process.returncode in _FINISHED else "failed"
        self.state = {"phase": phase, "percent": 100, "text": "".join(said).strip()}

    def stop(self) -> None:
        if self._process and self._process.poll() is None:
            self._process.terminate()
