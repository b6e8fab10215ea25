"""How long the seeded property tests run. `pytest --thorough`, as in CI, runs every round."""

thorough = False


def rounds(count):
    """Stands for `range(count)`. The quick run takes the first fifth."""
    return range(count if thorough else max(1, count // 5))
