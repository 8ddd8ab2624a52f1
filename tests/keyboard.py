"""Ctrl-C, in a way that every system has."""

import signal
import threading
from contextlib import contextmanager


@contextmanager
def ctrl_c(after):
    """It is pressed again every 2 s, since Python drops one that meets a finalizer."""
    over = threading.Event()

    def press(wait):
        while not over.wait(wait):
            signal.raise_signal(signal.SIGINT)
            wait = 2

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's & ignores it
    finger = threading.Thread(target=press, args=[after])
    finger.start()
    try:
        yield
    finally:
        over.set()
        finger.join()
        signal.signal(signal.SIGINT, previous)
