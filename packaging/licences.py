"""Prints the licences of all that is built into the program for one target: python licences.py TARGET

cargo-about and its like give only the licences that a crate's manifest names. That leaves out the notices of what some
crates carry inside them, such as the Hack font and the C library of LZ4, so this takes each crate's own files.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

NOTICE_NAME = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
NOT_BUILT = {"tests", "examples", "benches", "programs", "contrib"}

# These crates carry other people's work, whose notice is only a comment in its source.
NOTICES_IN_SOURCE = {"meshopt": "vendor/src/meshoptimizer.h"}
# This one carries a font with no notice but the one inside it.
FONTS = {"sctk-adwaita": "It holds the Cantarell font, copyright 2009-2011 Understanding Limited, under the SIL Open Font License 1.1."}

PREFACE = """Trackball is built with the libraries and fonts below. The source of each is on crates.io, under its name and version.
A crate that comes with no text of its own is under the standard text of the licence that it names, as others give it here.
"""


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked_crates(target: str) -> list[dict]:
    tree = cargo("tree", "--package", "trackball-viewer", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    crates = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]
    return [crate for crate in crates if crate["source"] and (crate["name"], f"v{crate['version']}") in linked]


def is_notice(path: Path) -> bool:
    if NOT_BUILT.intersection(path.parts) or path.suffix in {".rs", ".c", ".h", ".py", ".toml", ".yml"}:
        return False
    is_beside_font = path.parent.name == "fonts" and path.suffix == ".txt"
    return is_beside_font or bool(NOTICE_NAME.search(path.name))


def notices(crate: dict) -> list[str]:
    folder = Path(crate["manifest_path"]).parent
    paths = [path for path in sorted(folder.rglob("*")) if path.is_file() and is_notice(path.relative_to(folder))]
    texts = [path.read_text(encoding="utf-8", errors="replace") for path in paths]
    if crate["name"] in NOTICES_IN_SOURCE:
        source = (folder / NOTICES_IN_SOURCE[crate["name"]]).read_text(encoding="utf-8")
        texts.append(source[source.rindex("/**") :])
    if crate["name"] in FONTS:
        texts.append(FONTS[crate["name"]])
    return [text.strip() for text in texts]


def main() -> None:
    sys.stdout.reconfigure(encoding="utf-8")
    print(PREFACE)
    numbers: dict[str, int] = {}
    for crate in linked_crates(sys.argv[1]):
        own_numbers = sorted({numbers.setdefault(text, len(numbers) + 1) for text in notices(crate)})
        authors = ", ".join(author.split(" <")[0] for author in crate["authors"]) or "its contributors"
        where = f"see {', '.join(map(str, own_numbers))}" if own_numbers else f"copyright {authors}"
        print(f"{crate['name']} {crate['version']}: {crate['license']}; {where}")
    for text, number in numbers.items():
        print(f"\n{f' {number} ':=^80}\n\n{text}")


if __name__ == "__main__":
    main()
