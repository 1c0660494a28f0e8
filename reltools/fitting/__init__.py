"""Life data, and the distributions that are fitted to them.

A good order to read: `life_data`, `kaplan_meier`, `maximum_likelihood`, `likelihood` and `fits`. You can
skip `condensing`, which only makes a large lognormal fit faster.
"""
