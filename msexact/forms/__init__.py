"""One level of a system as a closed form, as Python source, or as a compiled function."""
