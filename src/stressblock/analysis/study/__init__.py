"""What needs more than one series: calibration, scores and designs."""
