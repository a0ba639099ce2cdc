"""Convert reStructuredText to GitHub Markdown. Only a child process imports docutils, whose registries are global."""
