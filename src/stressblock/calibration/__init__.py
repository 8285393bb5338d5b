"""Regression on strength, lower bounds, scores of codes, and design rules."""
