"""Step 4: what the methods' decompositions and features share."""
