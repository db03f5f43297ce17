"""The `mesostates` command: one module per subcommand."""
