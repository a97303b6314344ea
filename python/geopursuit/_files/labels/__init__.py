"""What the names, units and comments in a file mean."""
