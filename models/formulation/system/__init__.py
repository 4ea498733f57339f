"""The rows beyond the units: what else supplies power, and what ties it all together."""
