"""Fails if the archive of AVX2 copies has AVX code under a name that baseline code may have too.

The linker keeps either of two such functions, so a processor without AVX might get this one.
"""

import re
import subprocess
import sys


def output_of(*command: str) -> str:
    return subprocess.run(
        [*command, sys.argv[1]], capture_output=True, text=True, check=True
    ).stdout


shared = set(re.findall(r" [TW] (\S+)", output_of("nm")))
listing = output_of("objdump", "--disassemble", "--no-show-raw-insn")
functions = re.findall(r"^[0-9a-f]+ <(.*)>:\n((?:.+\n)+)", listing, re.MULTILINE)
with_avx = {name for name, body in functions if name in shared and re.search(r":\tv\w+", body)}
faults = [name for name in with_avx if "avx2" not in name.lower()]
for library in ("EigenAvx2", "ducc0_avx2"):
    bodies = "".join(body for name, body in functions if library in name)
    if (library == "EigenAvx2" or bodies) and not re.search(r"vfn?m(add|sub)\w+ .*%ymm", bodies):
        faults.append(f"{library} has no vector arithmetic")
print("\n".join(faults) or f"All {len(with_avx)} functions with AVX code have names of their own.")
sys.exit(bool(faults))
