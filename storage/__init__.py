"""The Parquet store, and instance files."""
