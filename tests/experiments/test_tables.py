import csv
import io

from ucverify.experiments.tables import Column, Table

NAMES = ["<script>", "=1+1", "a_b & c", "x|y\nz", r"\input{f}", " @SUM(A1)", "[1]"]
TABLE = Table(
    (Column("name", "Name"), Column("gap", "Gap", "gap")),
    tuple({"name": name, "gap": -0.001 if at else None} for at, name in enumerate(NAMES)),
)


def test_csv_has_no_formulas_and_keeps_numbers():
    rows = list(csv.reader(io.StringIO(TABLE.to_csv())))
    assert rows[:4] == [["name", "gap"], ["<script>", ""], ["'=1+1", "-0.001"], ["a_b & c", "-0.001"]]
    assert rows[6][0] == "' @SUM(A1)"


def test_markdown_keeps_its_shape():
    lines = TABLE.to_markdown().splitlines()
    assert len(lines) == 2 + len(NAMES)
    assert lines[2] == "| &lt;script&gt; | - |"
    assert lines[4:6] == [r"| a\_b &amp; c | -0.1000% |", r"| x\|y\\nz | -0.1000% |"]


def test_latex_has_no_commands_of_the_users():
    lines = TABLE.to_latex().splitlines()
    assert lines[4] == r"\textless{}script\textgreater{} & - \\"
    assert lines[6] == r"a\_b \& c & -0.1000\% \\"
    assert lines[8].startswith(r"\textbackslash{}input\{f\} &")
    assert lines[10].startswith("{[}1]")


def test_a_frame_has_the_names_as_they_are():
    frame = TABLE.to_frame()
    assert frame["name"].tolist() == NAMES and frame["gap"].dtype == float
