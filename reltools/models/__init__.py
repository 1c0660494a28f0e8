"""The models. Everything that can fail is a model.

Read `reltools/formulas.py` first. It has the book's formulas for simple cases, and the models generalise them.
Then read `model`, `lifetimes`, and the folders `blocks` and `markov`. You do not need to read the folder `solvers`.
"""
