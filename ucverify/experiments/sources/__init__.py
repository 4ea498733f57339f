"""The user's own source code: find it and hash it, so that a benchmark never mixes two versions."""
