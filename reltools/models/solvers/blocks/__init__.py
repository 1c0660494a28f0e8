"""The exact solver behind every block. The rest of `models` can be read without it.

`logic` turns a block into gates, `simplify` tidies them, and `construction` builds a `decision_diagram`
for each independent module, trying the variable orders in `ordering`. A network's diagram comes from
`frontier`. Then `evaluation`, `cut_sets`, `bounds` and `importance` read their answers off the diagrams.
"""
