"""Import requirements from CSV, xlsx or ReqIF into a new file in requirements/."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path)
    parser.add_argument("--output", type=Path, metavar="YAML", help="default: requirements/<the file's name>.yaml")
    parser.add_argument(
        "--column", action="append", default=[], metavar="FIELD=HEADING", help='such as text="Anforderung"'
    )


def run(arguments: Namespace) -> int:
    import yaml

    from slewcheck.errors import InputError, Place
    from slewcheck.exchange.importing import import_requirements
    from slewcheck.extensions import use_extensions
    from slewcheck.files.text import files_under, write_whole
    from slewcheck.files.yaml_file import FORMAT
    from slewcheck.notes import taking_notes
    from slewcheck.requirements.reading import read_requirements

    folder = Path("requirements")
    output = arguments.output or folder / f"{arguments.file.stem}.yaml"
    if output.exists():
        raise InputError("exists already, and is not overwritten. Name another with --output.", Place(output))
    use_extensions(Path.cwd())
    joins = output.resolve().is_relative_to(folder.resolve()) and files_under(folder, ".yaml", ".yml")
    columns = dict(column.partition("=")[::2] for column in arguments.column)
    with taking_notes():  # of the files that are there already, which `slewcheck check` reports
        known = read_requirements(folder) if joins else {}
    entries = import_requirements(arguments.file, columns, known)
    write_whole(
        output, yaml.safe_dump({"format": FORMAT, "requirements": entries}, sort_keys=False, allow_unicode=True)
    )
    bare = sum(not entry.keys() & {"criterion", "cases"} for entry in entries)
    print(f"Wrote {len(entries)} requirements to {output}. {bare} have no criterion yet, and so are unverified.")
    return 0
