"""One reader for each kind of file. `opening` picks among them."""
