"""What every peer's script shares: `SCRIPT RESOLUTION THREADS SET_UP`, run in an empty folder.

SET_UP is "tutorial", for the box, pulse and stopping rule that the peer's tutorials use, or
"trimmed", for a box and a run that are cut down as tetwave's are.
"""

import json
import sys

RESOLUTION = float(sys.argv[1])
THREADS = int(sys.argv[2])
IS_TRIMMED = {"tutorial": False, "trimmed": True}[sys.argv[3]]


def answer(values, cells, steps):
    """Writes what the race reads. The values are in Hz, m² or ratios."""
    with open("answer.json", "w") as file:
        found = {"values": [float(v) for v in values], "cells": int(cells), "steps": int(steps)}
        json.dump(found, file, allow_nan=False)
