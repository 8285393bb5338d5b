"""`python -m stressblock`."""

from stressblock.cli import app

app(prog_name="stressblock")
