"""What problems are composed of: objectives, and shop rules, each with its timing and the checker's own test."""
