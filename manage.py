#!/usr/bin/env python
"""Django's management commands. The same as `cortex manage`."""

import sys

from cortex.cli.main import main

if __name__ == "__main__":
    main(["manage", *sys.argv[1:]])
