"""Our code against peers, side by side. Run them with scripts/benchmark."""
