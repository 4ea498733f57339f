"""Tasks for child processes, which must be able to import them."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from functools import partial

from ucverify.process import Child

SLEEP = [sys.executable, "-c", "import time; time.sleep(600)"]


def echo(link, count):
    for _ in range(count):
        link.send(link.receive())


def execute(link, code):
    exec(code, {"link": link, "os": os, "tempfile": tempfile})


def round_trip(word):
    with Child(partial(echo, count=1)) as child:
        child.send(word)
        return child.receive(120)


def use_a_pool(link):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        link.send(pool.map(round_trip, ["from a pool"]))


def start_programs_and_hang(link):
    """One plain program, one in a session of its own and, where groups exist, one whose parent has already ended."""
    pids = [os.getpid(), subprocess.Popen(SLEEP).pid, subprocess.Popen(SLEEP, start_new_session=True).pid]
    if os.name == "posix":
        starter = f"import subprocess; print(subprocess.Popen({SLEEP!r}, stdout=subprocess.DEVNULL).pid)"
        pids.append(int(subprocess.check_output([sys.executable, "-c", starter])))
    link.send(pids)
    time.sleep(600)
