"""What the user gives: settings, sheets, decisions and drafts."""
