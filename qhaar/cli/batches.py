"""The command that runs batches."""

from __future__ import annotations

import json
import re
import sys
import textwrap
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..api.algebras import fixed_values, size_of
from ..grammar.errors import QhaarError, shorten
from ..rewrite.progress import watcher
from ..solver.state import METHODS
from . import options as o
from .terminal import emit, note


def _seconds(text: str | None) -> float | None:
    if text is None:
        return None
    match = re.fullmatch(r"([0-9]{1,7}\.?[0-9]*|\.[0-9]+) ?(s|m|min|h)?", text.strip().lower())
    if not match or not float(match[1]):
        raise QhaarError(f"--timeout cannot be '{shorten(text)}'", fix="give a time such as 30, 90s, 5m or 2h")
    return min(float(match[1]) * {"m": 60, "h": 3600}.get((match[2] or "s")[0], 1), 1e8)


def _bytes(text: str | None) -> int | None:
    if text is None:
        return None
    match = re.fullmatch(r"([0-9]{1,15}\.?[0-9]*) ?(?:([kmgt])i?b?|(b))?", text.strip().lower())
    if not match or not float(match[1]):
        raise QhaarError(f"--max-memory cannot be '{shorten(text)}'", fix="give a size such as 500M or 2G")
    return int(float(match[1]) * 1024 ** "bkmgt".index(match[2] or match[3] or "m")) or 1


def _lines(record: dict[str, Any]) -> Iterator[str]:
    values = ", ".join(f"{name} = {value}" for name, value in record["variables"].items())
    place = f"{record['file']}:{record['line']}" if record["line"] else record["file"]
    query = shorten(" ".join(record["query"].split()), 100)
    yield f"{place}: {record['status']}{f' [{values}]' if values else ''}{f': {query}' if query else ''}\n"
    for key in ("text", "left", "right", "residual", "error"):
        if key in record:
            heading = {"text": "= ", "error": ""}.get(key, f"{key}: ")
            yield textwrap.indent(heading + record[key], "  ") + "\n"
    if "min_n" in record:
        yield f"  holds for n >= {record['min_n']}\n"


def run(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Rule files, and folders of them.")],
    jobs: Annotated[int, Option("-j", "--jobs", metavar="N", min=1, max=1024, help="The number of processes.")] = 1,
    cluster: Annotated[str | None, Option("--cluster", metavar="ADDRESS", help="Run on this dask scheduler.")] = None,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE.jsonl", help="Write results here as they arrive.")
    ] = None,
    resume: Annotated[bool, Option("--resume", help="Keep the results in the file that are still valid.")] = False,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the file if it exists.")] = False,
    timeout: Annotated[str | None, Option("--timeout", metavar="TIME", help="For each query: 30, 5m or 2h.")] = None,
    max_memory: Annotated[
        str | None, Option("--max-memory", metavar="SIZE", help="For each query: 500M or 2G.")
    ] = None,
    n: o.Size = None,
    q: o.Q = None,
    method: o.Method = "auto",
    format: o.PlainFormat = "text",
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """Evaluate the normalize, haar and check queries of rule files.

    \b
    Example:
      qhaar run examples/paper --jobs 2
    """
    from ..batch import runner
    from ..batch.journal import Journal
    from ..batch.queries import Options, queries_of, rule_files

    as_json = o.choice("--format", format, ("text", "json")) == "json"
    if resume and (output is None or overwrite):
        raise QhaarError("--resume needs a file of results to keep", fix="add -o FILE.jsonl, and leave out --overwrite")
    fixed, method = fixed_values(q, o.pairs("--set", settings)), o.choice("--method", method, METHODS)
    options = Options(size_of(n), fixed, method, o.limits_of(limits), _seconds(timeout), _bytes(max_memory))
    files = rule_files(paths)
    if output is not None and output.resolve() in {file.resolve() for file in files}:
        raise QhaarError(f"{output} is one of the rule files", fix="name another file for the results")
    bar = watcher.get()
    total = sum(1 for file in files for _ in queries_of(file, options)) if bar else None
    journal = None if output is None else Journal(output, resume=resume, overwrite=overwrite)
    counts: Counter[str] = Counter()
    try:
        with closing(runner.run(files, options, jobs=jobs, address=cluster, journal=journal)) as records:
            for record in records:
                if record is not None:
                    counts[record["status"]] += 1
                    for warning in record.get("warnings", ()):
                        note(f"warning: {warning}")
                    if as_json:
                        emit([json.dumps({key: value for key, value in record.items() if key != "text"}) + "\n"])
                    elif journal is None or record["status"] != "ok":
                        emit(["".join(_lines(record))])
                if bar:
                    bar("queries", counts.total(), total)
    except KeyboardInterrupt:
        if journal:
            note(f"The results so far are in {output}. Add --resume to finish.")
        raise
    finally:
        if journal:
            journal.close()
    if not counts:
        note("warning: these files hold no query\n  fix: add lines that begin with normalize, haar or check")
    summary = f"{counts['ok']} ok, {counts['failed']} failed, {counts['error']} error"
    if as_json:
        note(summary)
    else:
        emit([summary + "\n"])
    sys.exit(2 if counts["error"] else 1 if counts["failed"] else 0)
