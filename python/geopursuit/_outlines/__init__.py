"""Outlines on the globe, their files, and means over them."""
