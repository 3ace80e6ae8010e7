"""Where a store's files lie: a local folder, or S3."""
