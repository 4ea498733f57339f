"""Builders and independent oracles that the tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from support.enumeration import enumerate_optimum, price_commitment
from support.random_cases import random_case, with_other_rules
from ucverify.case import Quadratic, Unit

__all__ = [
    "FIELD", "OPTIMAL_10", "PEERS", "ROOT", "SHARED", "edge_cases", "enumerate_optimum", "needs_peers", "needs_shared",
    "posix", "price_commitment", "random_case", "run_cli", "unit", "with_other_rules",
]  # fmt: skip

ROOT = Path(__file__).resolve().parents[2]
FIELD = ROOT / "tests" / "data" / "field"
# Other people's large files, which we do not ship, lie beside the checkout.
SHARED = ROOT.parent / "shared"
PEERS = SHARED / "peers" / "data"
needs_shared = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="needs the large test data")
needs_peers = pytest.mark.skipif(not PEERS.is_dir(), reason="needs the other tools' own files")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, terminals or descriptors")

_OPTIMAL_ROWS = (
    "111111111111111111111111",
    "111111111111111111111111",
    "000001111111111111111000",
    "000011111111111111111000",
    "001111111111111111111100",
    "000000001111110000011110",
    "000000001111110000011100",
    "000000000111100000010000",
    "000000000011000000000000",
    "000000000001000000000000",
)
OPTIMAL_10 = np.array([[bit == "1" for bit in row] for row in _OPTIMAL_ROWS])
OPTIMAL_10.flags.writeable = False


def unit(name="G", **changes):
    """A plain unit: 10 to 100 MW at 10 $/MWh, on before hour 1, free to start and stop."""
    fields = {"p_min": 10, "p_max": 100, "fuel": Quadratic(0, 10, 0), "min_up": 1, "min_down": 1, "initial_hours": 1}
    return Unit(name=name, **{**fields, "starts": (), **changes})


def edge_cases(name="edge-cases"):
    """(case, optimum or None) for tiny cases that were solved by trying every commitment; or the "other-rules"."""
    from ucverify.formats.documents.case_json import case_from_dict

    entries = json.loads((ROOT / "tests" / "data" / f"{name}.json").read_text())
    return [(case_from_dict(entry["case"]), entry["optimum"]) for entry in entries]


def run_cli(*args, **options):
    """Run the real command in a process of its own."""
    command = [sys.executable, "-m", "ucverify", *map(str, args)]
    return subprocess.run(command, **{"capture_output": True, "encoding": "utf-8", "timeout": 300, **options})
