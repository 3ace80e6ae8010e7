"""What a campaign says: its file, and the instances and algorithm variants that the file stands for."""
