"""The canon as it stood at an earlier moment, read from its history under today's permissions."""
