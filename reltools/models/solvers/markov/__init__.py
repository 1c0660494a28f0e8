"""Solve a Markov chain: over time, in the long run, and by simulation.

These modules take the rates as a sparse matrix. rates[i, j] is the rate from state i to state j, and the diagonal is
empty. They add and multiply but do not subtract. So a probability of 1e-30 keeps its digits beside a probability of 1.
"""
