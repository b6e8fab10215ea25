"""Messages about a faulty or doubtful formula. This code can only warn or refuse."""
