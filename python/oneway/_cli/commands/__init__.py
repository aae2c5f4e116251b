"""Each module adds its commands in `register(subparsers)`. A plain analysis is one more row in `analyses`."""
