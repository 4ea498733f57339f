"""Waiting for what other processes do."""

import time

import psutil


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def calls(log):
    """(seed, process, parent) for each call of `toy.by_seed`."""
    return [tuple(map(int, line.split())) for line in log.read_text().splitlines()] if log.exists() else []


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
