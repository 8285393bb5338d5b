"""Stress blocks, sections and design codes."""
