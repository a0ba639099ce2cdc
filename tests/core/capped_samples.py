"""Functions for a capped child to run."""

import os
import subprocess
import sys
import time
from pathlib import Path


def shout(data):
    print("noise")
    return data.upper()


def environment(_):
    return list(os.environ)


def spin(_):
    while True:
        pass


def sleep(_):
    time.sleep(60)


def hoard(_):
    return bytes(2**31)


def flood(_):
    return bytes(2000)


def complain(data):
    raise ValueError(data)


def crash(_):
    os.abort()


def use_django(_):
    import django  # noqa: F401


def leave_a_process(path):
    Path(path).write_text(str(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"]).pid))
