"""The `oneway` command. It reads arguments and writes results, and computes no statistic."""
