"""A series' specimens together: companions, mixes and their tables."""
