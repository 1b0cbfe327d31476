"""From two pictures' colours to a look. Enter by core.recipe; start reading at fitting.py."""
