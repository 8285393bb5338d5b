"""A study folder: settings, sheets, the tables and their storage."""
