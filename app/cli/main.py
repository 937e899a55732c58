"""The `motionsearch` command. Commands import numpy and the server late, so that `--help` is instant."""

import io
import sys
from typing import Annotated

import typer

from app.cli import admin, archives, clips, inspecting, jobs, models, searching, serve
from app.cli.importing.command import import_files
from app.cli.output import EXPECTED_ERRORS, describe, tell

cli = typer.Typer(
    help="Find motion-capture clips by example.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

cli.command()(serve.serve)
cli.command("import")(import_files)
cli.command()(searching.search)
cli.command()(searching.compound)
cli.command()(searching.poses)
cli.command()(searching.transitions)
cli.command()(searching.classify)
cli.command()(inspecting.inspect)
cli.command()(clips.clips)
cli.command()(clips.delete)
cli.command()(clips.duplicates)
cli.command()(models.train)
cli.command()(models.models)
cli.command()(models.activate)
cli.command()(models.deactivate)
cli.command()(models.delete_model)
cli.command()(models.evaluate)
cli.command()(jobs.jobs)
cli.command()(archives.export)
cli.command()(archives.restore)
cli.command()(archives.reread)
cli.add_typer(admin.keys, name="keys")
cli.command()(serve.worker)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"motionsearch {version('motionsearch')}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None: ...


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may not have every script
    try:
        cli(prog_name="motionsearch")
    except EXPECTED_ERRORS as error:
        tell(f"error: {describe(error)}")
        sys.exit(1)
