"""Any executable as an algorithm: its description, its process, and what it reads and prints."""
