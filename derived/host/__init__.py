"""What the work needs of the computer: processes, limits, progress and temporary files."""
