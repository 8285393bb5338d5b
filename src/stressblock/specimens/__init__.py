"""The reduction of cylinder, C-specimen and slab tests."""
