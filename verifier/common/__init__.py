"""What every layer needs and none owns: limits, exact numbers, files and workers."""
