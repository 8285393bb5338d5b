"""One small module for each rule of the workflow: read, call, write.

A *step* is such a module's `run(order, folder)`. An *order* is the value that holds all that the
step may depend on, and a *job* is one step carried out on one order. It writes only into its
folder, and what it puts below `public/` ends up in results/.
"""
