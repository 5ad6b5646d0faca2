"""What a demand table's headings say: its form, and which column holds what."""
