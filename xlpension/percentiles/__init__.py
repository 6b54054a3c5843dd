"""The value of a plan's benefits as a random amount, and the percentile cost methods of Ramsay (1993)."""
