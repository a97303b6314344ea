"""The maps that `plot` draws: their frames, and the values and atoms on them."""
