"""Any export as channels with units."""
