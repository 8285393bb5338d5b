"""One specimen on its own: from its row and files to its outcome."""
