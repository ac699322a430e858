"""Use the download as its user would, from a folder whose name has spaces and accents.

    python windows/try_download.py dist/proctorlab-0.1.0-windows.zip

On Windows it runs as it is. Elsewhere, windows/under_wine.py calls it.
"""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import urllib.request
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_USUAL_PORT = 8350
_CALL = ("cmd", "/c")


def _address(output: IO[bytes]) -> str:
    for line in output:
        if found := re.search(rb"proctorlab is at (http\S+)", line):
            return found[1].decode()
    sys.exit("The app stopped before it gave its address.")


def _stop_on_windows(process: subprocess.Popen[bytes]) -> None:
    subprocess.run(["taskkill", "/f", "/t", "/pid", str(process.pid)], check=False)


@contextmanager
def _usual_port_taken() -> Iterator[None]:
    with socket.socket() as holder:
        with suppress(OSError):  # Something else may have it already.
            holder.bind(("127.0.0.1", _USUAL_PORT))
            holder.listen()
        yield


def try_download(
    download: Path,
    call: Sequence[str] = _CALL,
    prepare: Callable[[Path], None] = lambda _: None,
    stop: Callable[[subprocess.Popen[bytes]], None] = _stop_on_windows,
) -> None:
    """It starts a job in the home folder, so give it a home of its own."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, _usual_port_taken():
        folder = Path(scratch) / "Géotechnique & Søn (nueva)" / "proctorlab"

        def unzip() -> None:
            shutil.rmtree(folder, ignore_errors=True)
            with zipfile.ZipFile(download) as archive:
                archive.extractall(folder.parent)
            prepare(folder)

        def double_click(*arguments: str) -> subprocess.Popen[bytes]:
            pipes = {
                "stdin": subprocess.PIPE,
                "stdout": subprocess.PIPE,
                "stderr": subprocess.STDOUT,
            }
            return subprocess.Popen([*call, "proctorlab.cmd", *arguments], cwd=folder, **pipes)

        @contextmanager
        def running() -> Iterator[str]:
            app = double_click()
            try:
                yield _address(app.stdout)
            finally:
                stop(app)
                app.wait()

        unzip()
        said = double_click("curve", "examples\\worksheet.csv", "--report", "r.pdf").communicate()[
            0
        ]
        assert (folder / "r.pdf").exists(), said
        with running() as address:
            assert f":{_USUAL_PORT}/" not in address
            _DIRECT.open(f"{address}start", b"job=Ring+road&units=pcf", timeout=300)
            assert _DIRECT.open(f"{address}demo/report.pdf", timeout=300).read(4) == b"%PDF"
            second = double_click()
            assert _address(second.stdout) == address
            assert second.wait(120) == 0
        unzip()
        with running() as address:
            assert b"Ring road" in _DIRECT.open(address, timeout=300).read()
    print("The download starts, is found by a second click, and keeps its jobs when replaced.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["USERPROFILE"] = home
        try_download(Path(sys.argv[1]).resolve())
