"""A ranking as text: its notes, its layout, and the formats that it is printed in."""
