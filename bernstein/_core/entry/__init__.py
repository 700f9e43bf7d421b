"""What a compiled entry point needs: checks, layouts, result types and warnings."""
