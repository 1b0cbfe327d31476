"""The ground floor, which everything may use: Python 3.8 and its standard library, and nothing of ours."""
