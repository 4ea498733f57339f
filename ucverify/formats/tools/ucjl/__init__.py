"""UnitCommitment.jl's instances and solutions in formats 0.2 to 0.4, under the rules of its default model."""
