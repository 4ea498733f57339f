"""What release 2bc5cf7 promised. README.md says how its data was recorded."""

import json
from pathlib import Path

RECORDED = Path(__file__).parent / "2bc5cf7"
FILES = RECORDED / "files"


def recorded(name):
    return json.loads((RECORDED / f"{name}.json").read_text("utf-8"))
