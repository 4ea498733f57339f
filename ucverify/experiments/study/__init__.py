"""The BCSO paper's study, run again."""
