"""One module a method, one registry, and model files."""
