"""Why a schedule or a cost may have failed: the usual causes, each tried out before it is named (docs/hints.md)."""
