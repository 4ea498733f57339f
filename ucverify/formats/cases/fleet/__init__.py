"""Find the table that lists the units, whatever its layout."""
