"""Messages for a wrong file, text or argument. This code can refuse, but supplies no value."""
