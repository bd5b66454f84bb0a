"""How chapters are run: each in a kernel of its own, side by side, and only when out of date."""
