"""Swarm optimizers: the binary competitive swarm, and the particle swarms that it is compared with."""
