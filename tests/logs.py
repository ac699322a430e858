"""Logs written out in a few lines, and what each test in them must come to."""

import shlex

from support import run_json


def shortfalls(tests, wanted):
    """`wanted` has an entry to each test, such as "fail 94.2 open" or "pass calm"."""
    entries = [entry.split() for entry in wanted.split(",")]
    if len(entries) != len(tests):
        return [f"{len(tests)} tests"]
    return [
        f"{test['id']} is not {word}: {test['verdict']} {test['relative_compaction_pct']} "
        f"{[f['message'] for f in test['findings']]}"
        for test, words in zip(tests, entries, strict=True)
        for word in words
        if not _holds(word, test)
    ]


def is_warned(test):
    return any(finding["severity"] != "note" for finding in test["findings"])


def _holds(word, test):
    if word[0].isdigit():
        return abs((test["relative_compaction_pct"] or 0) - float(word)) < 0.06
    states = {"open": test["open"], "closed": not test["open"]}
    states |= {"warned": is_warned(test), "calm": not is_warned(test)}
    return states.get(word, test["verdict"] == word)


def check(text, wanted, flags=""):
    tests = run_json("field", "-", *shlex.split(flags), stdin=text)["tests"]
    assert not (found := shortfalls(tests, wanted)), "\n".join(found)
    return tests
