"""Many solves of one case that share their cuts: `explore` and `sweep`."""
