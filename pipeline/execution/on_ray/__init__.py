"""Work on a Ray cluster. The driver talks to each node's crew, and only the crew to the node's workers."""
