"""Reading the contacts' positions and the cortical surface that go with a recording."""
