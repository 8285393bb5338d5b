"""The command. Each subcommand imports what it needs, so that `--help` is quick."""

import contextlib
import json
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from stressblock.core.findings import InputError
from stressblock.core.text import printable
from stressblock.running.progress import Progress
from stressblock.running.summary import STOPPED_EARLY, blocked_lines, summary_lines

# Where the output is a log, a line for each so many seconds is enough.
_LOG_EVERY_S = 2.0

app = typer.Typer(
    help="From a testing machine's files to the constants of the concrete stress block.",
    epilog="Example: stressblock init demo --example && stressblock run demo",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _say(text: str, error: bool = False) -> None:
    stream = sys.stderr if error else sys.stdout
    print(
        printable(text)
        .encode(stream.encoding or "utf-8", "backslashreplace")
        .decode(stream.encoding or "utf-8"),
        file=stream,
        flush=True,
    )


def _stop(message: str) -> NoReturn:
    _say(message, error=True)
    raise typer.Exit(2)


@contextlib.contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _stop(str(error))
    except OSError as error:
        _stop(
            f"{error.filename or 'The disk'}: {error.strerror}. Check the path, its "
            "permissions and the free space."
        )


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        _say(f"stressblock {version('stressblock')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command(epilog="Example: stressblock init my-study --example")
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The study's folder.")],
    example: Annotated[bool, typer.Option("--example", help="Fill it with the example.")] = False,
) -> None:
    """Make a study folder. Nothing is overwritten."""
    from stressblock.running.shipped import init_study

    with _plain_errors():
        written = init_study(folder, example)
    _say(
        "\n".join(f"Wrote {path}" for path in written)
        or f"{folder} is a study already; nothing was changed."
    )
    if not example:
        _say(
            f"Copy a test series' files into a folder of its own in {folder / 'data'}. Fill "
            "in its\nspecimens.csv, or let `stressblock draft` on that folder write one."
        )
    _say(f'Then: stressblock run "{folder}"')


@app.command(epilog="Example: stressblock inspect data/cores/BK03.dat")
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A machine's export.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    decimal: Annotated[
        str | None, typer.Option(metavar=".|,", help="The decimal mark, if in doubt.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="The code page, if it is misjudged.")] = None,
) -> None:
    """Show how a file is understood."""
    from stressblock.records.reading import read_records
    from stressblock.running.inspection import describe
    from stressblock.study.yaml_files import validated
    from stressblock.timeline.options import Reading

    with _plain_errors():
        reading = validated(Reading, {"decimal": decimal, "encoding": encoding}, None, {})
        records = read_records(file, decimal=reading.decimal, encoding=reading.encoding)
    described = describe(records)
    if as_json:
        return _say(json.dumps(described, indent=2))
    for number, (record, about) in enumerate(zip(records, described["records"], strict=True), 1):
        title = record.sheet or record.name
        _say(f"Record {number}: {record.rows} rows from line {record.lines[0]}  {title}".rstrip())
        width = max(len(channel["name"]) for channel in about["channels"]) + 2
        _say(f"  column  {'name':{width}}{'unit':13}{'role':13}{'min':>15}{'max':>15}")
        for c in about["channels"]:
            low, high = ("-" if value is None else f"{value:.7g}" for value in (c["min"], c["max"]))
            what = f"{c['name']:{width}}{c['unit'] or '-':13}{c['role'] or '-':13}"
            _say(f"  {c['column']:<8}{what}{low:>15}{high:>15}")
        for line in [
            f"The header gives {name} = {value:g}" for name, value in about["sizes"].items()
        ] + record.findings:
            _say(f"  {line}")
        if advice := about["advice"]:
            _say(f"  No channel is unmistakably the load. For series.yaml, perhaps:\n{advice}")
    return _say(
        "A channel without a role is not used unless series.yaml names it under `channels`."
    )


@app.command(epilog="Example: stressblock draft my-study/data/cores")
def draft(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of exports, or a study.")],
    add: Annotated[
        bool, typer.Option("--add", help="Append rows for new files to the sheet.")
    ] = False,
) -> None:
    """Write a first specimens.csv and series.yaml from the files there. Nothing is overwritten."""
    from stressblock.study.draft import draft_series, series_to_draft

    with _plain_errors():
        folders, failed = series_to_draft(folder), False
        for one in folders:
            try:
                result = draft_series(one, add)
            except InputError as error:
                _say(str(error), error=True)
                failed = True
                continue
            written = [f"Wrote {path}" for path in result.written]
            for line in filter(None, [*written, result.new_rows.rstrip(), *result.remarks]):
                _say(line)
    raise typer.Exit(2 if failed else 0)


class _SplitAtDashes(typer.core.TyperCommand):
    """Click would take the first of Snakemake's arguments for a DIR that was left out."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        cut = args.index("--") if "--" in args else len(args)
        ctx.meta["snakemake"] = args[cut + 1 :]
        return super().parse_args(ctx, args[:cut])


@app.command(cls=_SplitAtDashes, epilog="Example: stressblock run my-study --cores 2 -- --dry-run")
def run(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The study's folder.")] = Path(),
    cores: Annotated[
        int | None, typer.Option(min=1, help="How many cores; all by default.")
    ] = None,
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the jobs to SLURM.")] = False,
) -> None:
    """Run the workflow. Arguments after -- go to Snakemake.

    Exits with 0 if nothing was rejected, 1 if something was, and 2 if it could not run.
    """
    from stressblock.running.lock import StudyInUse
    from stressblock.running.runner import Interrupted, Refused, run_study
    from stressblock.study.folders import find_study

    if (study := find_study(folder)) != folder:
        folder = study
        _say(f"The study is {folder}.")
    try:
        with _plain_errors(), _progress() as on_progress:
            result = run_study(folder, cores, slurm, context.meta["snakemake"], on_progress, _say)
    except (StudyInUse, Refused) as error:
        _stop(str(error))
    except (Interrupted, KeyboardInterrupt):
        _stop("Interrupted. The next run keeps the jobs that were finished.")
    if result.failure:
        _stop(f"The run did not finish, so the results are not up to date.\n{result.failure}")
    if result.manifest:
        _summarise(folder, result.manifest, result.did_work)
    elif not result.only_asked:
        _say(STOPPED_EARLY)


@contextlib.contextmanager
def _progress() -> Iterator[Callable[[Progress], None]]:
    if not sys.stdout.isatty():
        said_at = -_LOG_EVERY_S

        def now_and_then(progress: Progress) -> None:
            nonlocal said_at
            if progress.share == 1 or time.monotonic() - said_at >= _LOG_EVERY_S:
                said_at = time.monotonic()
                _say(str(progress))

        yield now_and_then
        return
    from rich.progress import BarColumn
    from rich.progress import Progress as Bar

    with Bar(BarColumn(), "{task.description}", transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda now: bar.update(task, completed=now.share, total=1, description=str(now))


def _summarise(folder: Path, manifest: dict[str, Any], did_work: bool) -> None:
    _say("Nothing had changed. " * (not did_work) + "\n".join(summary_lines(folder, manifest)))
    for line in blocked_lines(folder, manifest):
        _say(line, error=True)
    # A script must not go on with yesterday's numbers.
    if any(
        name.startswith(("results.xlsx", "tables/", "test-reports/"))
        for name in manifest["blocked"]
    ):
        raise typer.Exit(2)
    raise typer.Exit(1 if manifest["summary"]["errors"] else 0)


@app.command(epilog="Example: stressblock review my-study")
def review(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The study's folder.")] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="By default, a free one.")] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """See each test in a browser, correct it, and run the workflow. Ctrl-C ends it."""
    from stressblock.review.server import serve
    from stressblock.study.folders import find_study

    with _plain_errors():
        serve(find_study(folder), port, not no_browser, _say)


@app.command(epilog="Example: stressblock diff results-2025 my-study/results")
def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A results folder, or a study.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another one.")],
) -> None:
    """Show which specimens came and went, and which results, means and rules moved."""
    from stressblock.running.diff import compare

    with _plain_errors():
        differences = compare(old, new)
    for table, lines in differences.items():
        _say("\n  ".join([f"{table}:", *lines]))
    if not differences:
        _say("No differences in specimens, means, constants or rules.")
