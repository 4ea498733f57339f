"""Names that markup, spreadsheets, Matplotlib or a terminal could take for commands."""

HOSTILE = ["<script>document.title='x'</script>", "=1+1", "a_b & c", "$\\frac$", "_hidden", "\x1b[31m\x00", "机组"]
