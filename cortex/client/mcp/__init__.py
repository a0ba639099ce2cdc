"""`cortex mcp`: the canon and its files as tools for an agent. It needs the `mcp` extra."""
