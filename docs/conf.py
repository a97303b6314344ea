"""Sphinx's settings. From the project's root: sphinx-build -W docs build/site"""

from importlib.metadata import version as installed_version

project = "geopursuit"
release = installed_version(project)
copyright = "2026, the geopursuit developers"

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx_click"]
html_theme = "furo"
html_title = f"geopursuit {release}"
highlight_language = "none"
default_role = "py:obj"

myst_heading_anchors = 3
smartquotes = False  # They would turn the two hyphens of a flag into a dash.
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # The docstrings give the types in words.
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"
