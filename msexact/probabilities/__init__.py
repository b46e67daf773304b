"""The argument `p` in all its forms, checked and turned into rows."""
