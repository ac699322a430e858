"""Passwords, kept as salted scrypt hashes that carry their own cost."""

import hashlib
import hmac
import secrets
import unicodedata

from proctorlab.errors import InputError

SHORTEST, LONGEST = 12, 200
COST = (2**15, 8, 3)
"""scrypt's N, r and p: 32 MB for each try."""


def _scrypt(password: str, salt: bytes, n: int, r: int, p: int) -> bytes:
    # One keyboard sends an accented letter whole, and another in two parts.
    data = unicodedata.normalize("NFKC", password).encode(errors="replace")
    return hashlib.scrypt(data, salt=salt, n=n, r=r, p=p, maxmem=2**28, dklen=32)


def check(password: str) -> None:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InputError(
            f"A password needs {SHORTEST} to {LONGEST} characters. A few words are enough.",
            field="password",
        )


def hashed(password: str) -> str:
    check(password)
    salt = secrets.token_bytes(16)
    return "$".join(["scrypt", *map(str, COST), salt.hex(), _scrypt(password, salt, *COST).hex()])


def matches(password: str, stored: str | None) -> bool:
    """With nothing stored it takes just as long, so that the time does not tell who is listed."""
    try:
        _, n, r, p, salt, digest = (stored or "").split("$")
        found = _scrypt(password, bytes.fromhex(salt), int(n), int(r), int(p))
        return hmac.compare_digest(found, bytes.fromhex(digest))
    except (ValueError, TypeError, OverflowError):
        _scrypt(password, bytes(16), *COST)
        return False
