"""Each family of specimens as one definition, and what all of them share."""
