"""Channels as what happened: the load's phases, and when each gauge was on the specimen."""
