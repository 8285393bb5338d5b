"""Stress-strain laws, their fitting and their export."""
