"""A case under other rules, and a schedule under another reading. Options apply these, and hints try them."""
