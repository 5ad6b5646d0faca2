"""The tables of plans: by their services, or in the form that the paper prints."""
