"""JSON documents: our case, schedule and reference files, and pglib-uc's cases."""
