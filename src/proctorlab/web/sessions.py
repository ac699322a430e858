"""Signing in, by an account or the shared passphrase. A restart signs everyone out."""

import hashlib
import hmac
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from proctorlab.errors import InputError
from proctorlab.firm import passwords
from proctorlab.firm.records import Firm, Person, Role, named

COOKIE = "proctorlab_session"
SHORTEST_PASSPHRASE = 12
LIFETIME_SECONDS = 14 * 3600
_WINDOW_SECONDS = 300
_MOST_FAILURES_EACH, _MOST_FAILURES_IN_ALL = 5, 50


class TooManyAttemptsError(InputError):
    """The password was not even looked at."""


@dataclass(frozen=True, slots=True)
class User:
    """Who is asking, as the firm's store has it at this moment."""

    name: str
    role: Role
    account: Person | None = None
    """None for the shared passphrase, and where there is no sign-in."""


class _Session(NamedTuple):
    name: str
    stamp: str | None
    """The account's, when it signed in. None for the shared passphrase."""
    expires: float


class Sessions:
    def __init__(
        self, passphrase: str | None = None, clock: Callable[[], float] = time.monotonic
    ) -> None:
        """With no passphrase, only accounts can sign in."""
        if passphrase is not None and len(passphrase) < SHORTEST_PASSPHRASE:
            raise InputError(
                f"The passphrase must have at least {SHORTEST_PASSPHRASE} characters. A few words "
                f"will do."
            )
        self._digest, self._clock = _digest(passphrase) if passphrase else None, clock
        self._signed_in: dict[str, _Session] = {}
        self._failures: list[tuple[str, float]] = []
        self._lock = threading.Lock()
        # Held while a password is checked, so tries cannot outrun their count or fill the memory.
        self._trying = threading.Lock()

    @property
    def has_passphrase(self) -> bool:
        return self._digest is not None

    def is_passphrase(self, text: str) -> bool:
        return self._digest is not None and hmac.compare_digest(_digest(text), self._digest)

    def _allow_try(self, source: str, field: str) -> None:
        now = self._clock()
        self._failures = [(own, at) for own, at in self._failures if now - at < _WINDOW_SECONDS]
        tries = sum(own == source for own, _ in self._failures)
        if tries >= _MOST_FAILURES_EACH or len(self._failures) >= _MOST_FAILURES_IN_ALL:
            raise TooManyAttemptsError("Too many tries. Wait five minutes.", field=field)

    def sign_in(self, name: str, secret: str, address: str, firm: Firm) -> str:
        """The token for the session's cookie. Every refusal reads the same and takes as long."""
        with self._trying:
            self._allow_try(address, "passphrase")
            person, shared = named(firm.people, name), self.is_passphrase(secret)
            stored = person.password if person else None
            is_own = bool(firm.people) and passwords.matches(secret, stored)
            # The passphrase never opens an account, even one that has it for a password.
            allowed = shared if person is None else is_own and not (shared or person.disabled)
            if not allowed:
                self._failures.append((address, self._clock()))
                raise InputError("The name or the password is wrong.", field="passphrase")
        return self.begin(name, person)

    def confirm(self, person: Person, password: str) -> None:
        """Before a change of password. Right ones count too: a change can test the passphrase."""
        with self._trying:
            self._allow_try(source := f"account {person.name}", "current")
            self._failures.append((source, self._clock()))
            if not passwords.matches(password, person.password):
                raise InputError("That is not your password.", field="current")

    def begin(self, name: str, person: Person | None) -> str:
        """A session for someone who has proved who they are."""
        with self._lock:
            now, token = self._clock(), secrets.token_urlsafe(32)
            self._signed_in = {t: own for t, own in self._signed_in.items() if own.expires > now}
            stamp = person.stamp if person else None
            self._signed_in[token] = _Session(name, stamp, now + LIFETIME_SECONDS)
            return token

    def user_of(self, token: str, firm: Firm) -> User | None:
        """Worked out for each request, so that a change to an account takes effect at once."""
        session = self._signed_in.get(token)
        if session is None or session.expires <= self._clock():
            return None
        person = named(firm.people, session.name)
        if person is None and session.stamp is None:
            return User(session.name, "technician" if firm.people else "engineer")
        if person and person.stamp == session.stamp and not person.disabled:
            return User(person.name, person.role, person)
        return None

    def sign_out(self, token: str) -> None:
        with self._lock:
            self._signed_in.pop(token, None)


def _digest(passphrase: str) -> bytes:
    return hashlib.sha256(passphrase.encode(errors="replace")).digest()
