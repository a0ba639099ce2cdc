class StartupError(Exception):
    """Cortex cannot run as configured. The message is one line that tells the operator what to change."""
