"""All that differs between the two models, behind one interface, and the rule that picks."""
