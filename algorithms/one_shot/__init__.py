"""What the one-shot heuristics are made of: compiled steps that time themselves, and priority orders."""
