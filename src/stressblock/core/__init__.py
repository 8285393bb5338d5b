"""What every layer may use: findings, units, text and small numerical tools."""
