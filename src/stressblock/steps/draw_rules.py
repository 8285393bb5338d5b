"""The figures of the constants, the proposal, the codes and the members."""

from stressblock.steps.draw_batch import run

__all__ = ["run"]
