"""A module here adds commands by defining `register(subparsers)`; `anova` is the model."""
