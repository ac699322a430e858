"""Signing in with the job's passphrase. Nothing is stored, so a restart signs everyone out."""

import hashlib
import hmac
import secrets
import threading
import time
from collections.abc import Callable

from proctorlab.errors import InputError

COOKIE = "proctorlab_session"
SHORTEST_PASSPHRASE = 12
LIFETIME_SECONDS = 14 * 3600
_WINDOW_SECONDS = 300
_MOST_FAILURES_EACH, _MOST_FAILURES_IN_ALL = 5, 50


class TooManyAttemptsError(InputError):
    """The passphrase was not even looked at."""


class Sessions:
    def __init__(self, passphrase: str, clock: Callable[[], float] = time.monotonic) -> None:
        if len(passphrase) < SHORTEST_PASSPHRASE:
            raise InputError(
                f"The passphrase must have at least {SHORTEST_PASSPHRASE} characters. A few words "
                f"will do."
            )
        self._digest, self._clock = _digest(passphrase), clock
        self._signed_in: dict[str, tuple[str, float]] = {}
        self._failures: list[tuple[str, float]] = []
        self._lock = threading.Lock()

    def sign_in(self, name: str, passphrase: str, address: str) -> str:
        """The token for the session's cookie."""
        with self._lock:
            now = self._clock()
            self._failures = [
                (source, at) for source, at in self._failures if now - at < _WINDOW_SECONDS
            ]
            own = sum(source == address for source, _ in self._failures)
            if own >= _MOST_FAILURES_EACH or len(self._failures) >= _MOST_FAILURES_IN_ALL:
                raise TooManyAttemptsError(
                    "Too many wrong passphrases. Wait five minutes.", field="passphrase"
                )
            if not hmac.compare_digest(_digest(passphrase), self._digest):
                self._failures.append((address, now))
                raise InputError("That is not the passphrase.", field="passphrase")
            self._signed_in = {
                token: entry for token, entry in self._signed_in.items() if entry[1] > now
            }
            token = secrets.token_urlsafe(32)
            self._signed_in[token] = name, now + LIFETIME_SECONDS
            return token

    def name_of(self, token: str) -> str | None:
        name, expires = self._signed_in.get(token, ("", 0))
        return name if expires > self._clock() else None

    def sign_out(self, token: str) -> None:
        with self._lock:
            self._signed_in.pop(token, None)


def _digest(passphrase: str) -> bytes:
    return hashlib.sha256(passphrase.encode(errors="replace")).digest()
