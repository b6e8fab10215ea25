"""The plain records in which the formats of one kind of proof meet. None has been checked."""
