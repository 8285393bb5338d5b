"""Sheet rows as table rows: for each specimen, each series, and the whole study."""
