"""The MILP as an MPS or LP file."""

import tempfile
from pathlib import Path

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.files import StrPath, refuse_existing, suffix_of, write_atomically
from ucverify.models import build_model


def save_model(case: Case, path: StrPath, *, grouped: bool = False, overwrite: bool = False) -> None:
    suffix = suffix_of(path)
    if suffix not in (".mps", ".lp"):
        raise InputError(f"{path}: a model is written as .mps or .lp")
    refuse_existing(path, overwrite=overwrite)
    options = {"symbolic_solver_labels": True} | ({"skip_objective_sense": True} if suffix == ".mps" else {})
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / f"model{suffix}"
        build_model(case, grouped=grouped).write(str(draft), io_options=options)
        write_atomically(path, draft.read_bytes(), overwrite=overwrite)
