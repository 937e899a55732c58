"""The seeded commands that make every shipped weight. `app` never imports them."""
