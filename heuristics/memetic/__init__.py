"""The memetic method: evolution of a few commitments, each improved by simulated annealing."""
