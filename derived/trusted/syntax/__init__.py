"""Terms from text and as text. They are trusted, since a user knows a term only by its text."""
