"""One generator per paper, named after its first author."""
