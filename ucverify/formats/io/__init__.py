"""Bytes in and out: files, text encodings, zip archives, size limits, and what the user says about a file."""
