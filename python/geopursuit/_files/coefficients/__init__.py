"""Files of Stokes coefficients."""
