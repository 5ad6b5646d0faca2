"""Lines, the track that they share, and the routes that trains can run over it."""
