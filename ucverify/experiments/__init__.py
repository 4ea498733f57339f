"""Benchmarks, the regression gate, and the audit of published costs."""
