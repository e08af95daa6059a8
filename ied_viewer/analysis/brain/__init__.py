"""Intracranial contacts on a cortical surface, pictured alike for the window and the report."""
