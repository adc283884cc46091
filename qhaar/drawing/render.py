"""The dependency graph in the format that a file's suffix names."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from ..grammar.errors import QhaarError
from . import dot
from .narration import Narration
from .page.writer import page

if TYPE_CHECKING:
    import networkx

PICTURES = ("svg", "png", "pdf", "html")
DATA = ("dot", "graphml", "json")


def import_extra(module: str, name: str, purpose: str) -> ModuleType:
    """Import what an optional extra installs."""
    try:
        return import_module(module)
    except ImportError:
        fix = f'in the folder of qhaar\'s source, run: pip install ".[{name}]"'
        raise QhaarError(f"{purpose} needs {module.split('.')[0]}, which is not installed", fix=fix) from None


def require_format(kind: str) -> None:
    if kind in PICTURES:
        import_extra("pygraphviz", "viz", f"a graph as {kind}")
    elif kind not in (*DATA, "text"):
        raise QhaarError(
            f"a graph cannot be written as '{kind}'", fix=f"end the file in .{', .'.join(PICTURES + DATA)}"
        )


def render(narration: Narration, kind: str, fold_above: int) -> Iterator[str | bytes]:
    import networkx

    graph = narration.graph(formulas=kind in ("json", "graphml"))
    if kind == "text":
        yield from _stages(graph)
    elif kind == "json":
        yield json.dumps({"format": 1} | networkx.node_link_data(graph, edges="edges")) + "\n"
    elif kind == "graphml":
        networkx.set_node_attributes(graph, {name: name for name in graph}, "label")
        tokens = networkx.relabel_nodes(graph, {name: f"m{place}" for place, name in enumerate(graph)})
        networkx.write_graphml_xml(tokens, stream := io.BytesIO())
        yield stream.getvalue()
    else:
        is_folded = len(graph) > fold_above
        source = "".join((dot.folded if is_folded else dot.unfolded)(graph))
        if kind == "dot":
            yield source
            return
        picture = import_extra("pygraphviz", "viz", "a picture").AGraph(string=source)
        with _silence():
            drawn = picture.draw(format="svg" if kind == "html" else kind, prog="dot")
        yield page(narration, graph, drawn.decode(), is_folded=is_folded) if kind == "html" else drawn


@contextmanager
def _silence() -> Iterator[None]:
    """Discard standard error, where Graphviz's font library complains about the settings of a newer version."""
    kept = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


def _stages(graph: networkx.DiGraph[str]) -> Iterator[str]:
    blocks = dot.grouped(graph, "block")
    if not blocks:
        yield "The value is 0, and needs no relation.\n"
    for number, names in dot.grouped(graph, "stage").items():
        yield f"stage {number}\n"
        for name in names:
            block = blocks[graph.nodes[name]["block"]]
            if len(block) > 1 and name == block[0]:
                yield f"  {len(block)} solved together:\n"
            yield f"  {'  ' * (len(block) > 1)}{name}: {graph.nodes[name]['solved_by']}\n"
