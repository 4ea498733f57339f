"""A file in a known format that we do not read is named as what it is."""

import zipfile

import pytest

from support import FIELD
from ucverify import InputError, load_case, load_schedule

FILES = {
    "an OR-Library unit-commitment case": ("c.mod", (FIELD / "orlib.mod").read_bytes()),
    "a PyPSA network in HDF5": ("c.h5", b"\x89HDF\r\n\x1a\n\x00pypsa_version\x00"),
    "a MATPOWER case": ("c.m", b"function mpc = c\nmpc.baseMVA = 100;\nmpc.bus = [\n1 3 0 0;\n];\n"),
    "AMPL or Pyomo data": ("c.dat", b"set G := a b;\nparam: Pmin Pmax :=\na 1 2\nb 3 4;\n"),
    "a GAMS model": ("c.gms", b"Equations cost;\nModel uc /all/;\nSolve uc using mip minimizing z;\n"),
    "an optimisation model in MPS format": ("c.mps", b"NAME uc\nROWS\n N cost\nCOLUMNS\n x cost 1\n"),
}


@pytest.mark.parametrize("description", FILES)
@pytest.mark.parametrize("load", [load_case, load_schedule])
def test_a_file_is_named(tmp_path, description, load):
    name, content = FILES[description]
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: is {description}"):
        load(tmp_path / name)


def test_an_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "c.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", "")
    with pytest.raises(InputError, match="is an OpenDocument file"):
        load_case(tmp_path / "c.ods")
