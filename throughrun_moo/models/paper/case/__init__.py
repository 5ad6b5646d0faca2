"""The case of Wei et al. (2023): its printed figures, and demand fitted to them."""
