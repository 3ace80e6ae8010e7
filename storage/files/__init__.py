"""Instance files: reading them as people keep them, and writing them."""

from .draft import Reading
from .read import read_file, read_instances

__all__ = ["Reading", "read_file", "read_instances"]
