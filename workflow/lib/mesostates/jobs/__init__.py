"""What every job needs: a log, a random stream, a hash of its code, its resources."""
