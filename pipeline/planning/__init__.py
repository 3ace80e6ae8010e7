"""Which instances and runs the store lacks, what they will cost, and in which batches they go out."""
