"""The script's end of the pipes to python.ts."""

import json
import os
import struct
import sys

import numpy as np

# Libraries print as they like, so replies get the real standard output to themselves.
_replies = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)


def requests():
    """Yields each request: a line of JSON, with the arrays that follow it put in by name."""
    while line := sys.stdin.buffer.readline():
        request = json.loads(line)
        for name, dtype, length in request.pop("arrays"):
            array = request[name] = np.empty(length, dtype)
            if sys.stdin.buffer.readinto(array) != array.nbytes:
                raise EOFError(f"the array {name} is cut off")
        yield request


def reply(values, vector=np.empty(0)):
    text = json.dumps(values, allow_nan=False).encode()
    _replies.write(struct.pack("=II", len(text), vector.nbytes) + text)
    _replies.write(vector.tobytes())
    _replies.flush()
