"""From the columns of any file to observations."""
