"""What the product writes: the tables' pandera models, and Parquet."""
