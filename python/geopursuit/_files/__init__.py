"""Users' files. Models and dictionaries are read and written by the core."""
