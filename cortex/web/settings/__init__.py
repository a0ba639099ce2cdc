"""The settings of a workspace, and a person's own."""
