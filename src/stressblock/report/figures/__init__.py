"""What each figure shows, as plain data. `render` draws it; only that imports matplotlib."""
