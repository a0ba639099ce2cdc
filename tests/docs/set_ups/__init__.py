"""What a page takes for granted, in a module named after it: `files_api.py` for docs/files-api.md.

Its `set_up(reader)` is a context manager around the page's examples. Before the `yield` it prepares the `Reader`, and
after it, it can check what the examples did.
"""
