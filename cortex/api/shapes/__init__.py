"""What the API returns.

Each shape is a TypedDict with a function that fills it. mypy checks the function against the shape, and the OpenAPI
schema is derived from the same shape, so the two can't drift apart. It is also far cheaper than a serializer per row.
"""
