"""Tables as people save them, read tolerantly."""
