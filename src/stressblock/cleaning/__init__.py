"""Channels as one loading curve, with a finding for each correction."""
