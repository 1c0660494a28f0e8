"""The exact solver for blocks. It uses binary decision diagrams, which chapter 9 introduces.

1. `logic` turns a block into numbered gates, and `simplify` reduces their number.
2. `construction` builds a `decision_diagram` for each independent module, and tries the orders in `ordering`.
   The diagram of a network comes from `frontier`.
3. `evaluation`, `hazard`, `cut_sets`, `bounds` and `importance` compute their answers from the diagrams.
"""
