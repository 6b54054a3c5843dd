"""What the reports asc715, ias19 and gasb have in common."""
