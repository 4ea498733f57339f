"""Results for people: the terminal, HTML pages and figures."""
