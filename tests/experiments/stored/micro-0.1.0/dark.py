def solve(case, seed):
    return [[0] * case.hours for _ in case.units]
