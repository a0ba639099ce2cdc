"""Importing in the browser: upload, preview, confirm, watch, and the report."""
