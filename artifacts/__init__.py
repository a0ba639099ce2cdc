"""The canon: artifacts, their versions and evidence, and what is in force.

Start with `lifecycle`, the table of moves. `actions` holds the writes, and `steps` the pieces that they share.
Most of the modules beside them are reads: `selectors` for one artifact, and `filters` and `listing` for many.
"""
