"""The pages. Views are thin: they read through `visible_to`, and write through actions."""
