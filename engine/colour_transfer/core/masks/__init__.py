"""Where each look shows: the paper's gamma(p)."""
