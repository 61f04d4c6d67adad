"""From files to families whose keys are checked, each value with its place."""
