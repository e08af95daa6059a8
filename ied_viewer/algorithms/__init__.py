"""Arrays in, arrays out. Arrays are channels × samples unless a docstring says otherwise."""
