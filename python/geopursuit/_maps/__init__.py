"""The frame of a map: projection, coastlines and graticule."""
