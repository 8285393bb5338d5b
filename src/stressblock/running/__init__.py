"""Planning, running and comparing the workflow."""
