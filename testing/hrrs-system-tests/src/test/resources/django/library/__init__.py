"""A library catalogue with nothing but Django's stock admin. It knows nothing of HRRS."""
