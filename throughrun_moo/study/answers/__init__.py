"""The answers that several questions share, and what they work out on demand."""
