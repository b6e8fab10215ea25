"""Messages about a doubtful formula. This code can warn, but changes nothing."""
