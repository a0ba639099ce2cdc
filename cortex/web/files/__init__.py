"""The pages for files: sending them, reading them, and looking after the store."""
