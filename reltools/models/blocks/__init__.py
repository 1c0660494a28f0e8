"""Block diagrams: series, parallel, k-of-n, named parts and networks.

A good order to read: `gates`, `networks`, and then `block`, which has the methods that all blocks share.
"""
