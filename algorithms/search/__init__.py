"""Searches written once for every problem: iterated greedy, and the plan that `auto` follows."""
