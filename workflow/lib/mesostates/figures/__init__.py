"""One style and one module per figure. Draws, never computes."""
