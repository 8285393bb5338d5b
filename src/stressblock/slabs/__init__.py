"""Composite slabs on profiled steel decking: resistance, bond tests and checks."""
