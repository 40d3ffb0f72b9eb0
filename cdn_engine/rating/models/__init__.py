"""The rating models: `cdn`, the paper's own rule, and the baselines."""
