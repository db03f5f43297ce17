"""Tracked body points, turned into behavioural states on the signal's clock."""
