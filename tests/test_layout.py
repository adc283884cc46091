import ast

import pytest
from support import ROOT

LAYERS = ["grammar", "rewrite", "solver"]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_go_one_way(layer):
    allowed = {*LAYERS[: LAYERS.index(layer)], "rules"}
    for path in (ROOT / layer).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 2:
                assert (node.module or node.names[0].name).split(".")[0] in allowed, path
