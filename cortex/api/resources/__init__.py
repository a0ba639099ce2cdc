"""The routes, one module per resource. Each reads a request, calls an action or a selector, and names a shape."""
