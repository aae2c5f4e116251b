"""`oneway merge`: the result of a job array."""

from oneway._cli.output import add_output_options, emit, protect
from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._engine.merge import merge_shards


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "merge",
        run,
        "the result of a run from its shards, or else the shards to rerun",
        "oneway permute examples/etch.csv -y y -g group --method monte-carlo --seed 1 --shard 1/2 -o part1.json",
        "oneway permute examples/etch.csv -y y -g group --method monte-carlo --seed 1 --shard 2/2 -o part2.json",
        "oneway merge part1.json part2.json",
    )
    parser.add_argument("shards", nargs="+", metavar="SHARD", help="every file that --shard wrote, in any order")
    add_output_options(parser)


def run(arguments: Arguments) -> None:
    for shard in arguments.shards:
        protect(shard, "a shard", arguments)
    emit(merge_shards(arguments.shards), arguments)
