"""Run every benchmark, or those named, each in a process of its own: python benchmarks [NAME ...]."""

import subprocess
import sys
from pathlib import Path

import oneway as ow

scripts = {path.stem: path for path in sorted(Path(__file__).parent.glob("[a-z]*.py")) if path.stem != "timing"}
if unknown := set(sys.argv[1:]) - set(scripts):
    sys.exit(f"there is no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(scripts)}")
print(ow.build_info())
for name in sys.argv[1:] or scripts:
    print(f"\n# {name}", flush=True)
    subprocess.run([sys.executable, scripts[name]], check=True)
