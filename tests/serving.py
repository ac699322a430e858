"""A real server in its own process, on the loopback address."""

import re
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def serving(project, program=(sys.executable, "-m", "proctorlab"), flags=()):
    """Yields the process and its address."""
    place = [] if project is None else [str(project)]
    command = [*program, "serve", *place, "--port", "0", "--no-browser", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, re.search(r"https?://\S+(?=/)", process.stdout.readline())[0]
        finally:
            process.kill()
