"""The jobs behind the public functions, taking the same arguments."""

from oneway._cli.keywords import with_defaults
from oneway._planning import simulation
from oneway._resampling import permutation

permutation_job = with_defaults(permutation.permutation_job, permutation.permutation_test)
simulation_job = with_defaults(simulation.simulation_job, simulation.simulate)
