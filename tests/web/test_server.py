"""The real server goes on answering, whatever its connections do, and is found again."""

import socket
import struct
import sys
from contextlib import ExitStack, suppress
from urllib.parse import urlsplit

import httpx
from serving import serving


def connect(address):
    place = urlsplit(address)
    return socket.create_connection((place.hostname, place.port), timeout=60)


def answers(address):
    return httpx.get(address, trust_env=False, timeout=60).status_code == 200


def test_dropped_connections_do_not_stop_it(tmp_path):
    abort = struct.pack("hh" if sys.platform == "win32" else "ii", 1, 0)
    with serving(tmp_path) as (_, address):
        for _ in range(50):
            with connect(address) as phone:
                phone.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, abort)
        assert answers(address)


def test_connections_that_are_never_closed_make_way(tmp_path):
    with serving(tmp_path) as (_, address), ExitStack() as held:
        silent = []
        for _ in range(12):
            silent += [held.enter_context(connect(address)) for _ in range(50)]
            assert answers(address)
        with suppress(ConnectionError):
            assert silent[0].recv(1) == b""


def test_a_second_start_finds_the_first_but_not_one_that_has_died(tmp_path):
    with serving(tmp_path, flags=["--single"]) as (first, address):
        with serving(tmp_path, flags=["--single"]) as (second, found):
            assert (found, second.wait(60)) == (address, 0)
        first.kill()
        first.wait()
        with serving(tmp_path, flags=["--single"]) as (third, again):
            assert answers(again) and third.poll() is None
