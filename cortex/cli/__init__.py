"""The `cortex` command, one module a subcommand."""
