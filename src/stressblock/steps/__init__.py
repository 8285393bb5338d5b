"""One small module for each rule of the workflow: read, call, write.

A step's `run(order, folder)` sees only its order, and writes only into its folder. What it puts
below `public/` ends up in results/.
"""
