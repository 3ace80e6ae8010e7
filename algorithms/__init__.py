"""Solvers: each paper's under papers/, ours by family of problems, all over the shared kernels."""
